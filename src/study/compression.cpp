#include "study/compression.hpp"

#include <algorithm>

#include "parallel/cpu_allocation.hpp"

namespace fadeout {
namespace {

/// The one thread that assembles the file cannot keep more than these busy at the usual levels.
constexpr int max_compressing_threads = 16;

constexpr double large_file_bytes = 1e9;

}  // namespace

Compression compression_of(const Output& output, int threads, const StopSource& stop) {
  return {.level = output.compression,
          .threads = std::min(threads, max_compressing_threads),
          .poll = [&stop] { stop.poll(); },
          .prepare_thread = unbind_thread};
}

std::optional<std::string> compression_note(const Output& output, double file_bytes) {
  if (output.compression > 0) {
    return "The file size is that before compression, whose gain depends on the results.";
  }
  if (file_bytes <= large_file_bytes) return std::nullopt;
  return "The file may pass 1 GB. To make it smaller, set output.compression = 1; h5py, xarray and "
         "R read it as before.";
}

}  // namespace fadeout

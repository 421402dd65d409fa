#include "study/compression.hpp"

#include <sched.h>

#include <array>

#include "parallel/cpu_allocation.hpp"

namespace fadeout {
namespace {

/// The one thread that assembles the file cannot keep more than these busy at the usual levels.
constexpr int max_compressing_threads = 16;

constexpr double large_file_bytes = 1e9;

/// Lets the calling thread run on all the cores of the process. With OMP_PROC_BIND, a new thread
/// inherits the one core of the main thread. If the operating system refuses the wider mask, the
/// thread still works, but only on that core.
void run_on_all_allowed_cores() {
  const CoreSet cores = allowed_cores();
  std::array<cpu_set_t, max_threads / CPU_SETSIZE> mask{};
  for (std::size_t core = 0; core < cores.size(); ++core) {
    if (cores[core]) CPU_SET_S(core, sizeof mask, mask.data());
  }
  sched_setaffinity(0, sizeof mask, mask.data());
}

}  // namespace

Compression compression_of(const Output& output, int threads, const StopSource& stop) {
  return {.level = output.compression,
          .threads = std::min(threads, max_compressing_threads),
          .poll = [&stop] { stop.poll(); },
          .prepare_thread = run_on_all_allowed_cores};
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

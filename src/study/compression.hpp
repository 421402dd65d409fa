// What `output.compression` means for a study: the threads that compress, and what `check` advises.
#pragma once

#include <optional>
#include <string>

#include "parallel/stop_source.hpp"
#include "results/hdf5/compression.hpp"
#include "scenario/scenario.hpp"

namespace fadeout {

/// The settings for a process that may use `threads`. The result refers to `stop`.
Compression compression_of(const Output& output, int threads, const StopSource& stop);

/// A note on a file that would take `file_bytes` without compression, if one is called for.
std::optional<std::string> compression_note(const Output& output, double file_bytes);

}  // namespace fadeout

// What `output.compression` means for a study: the threads that compress, and what `check` advises.
#pragma once

#include <optional>
#include <string>

#include "parallel/stop_source.hpp"
#include "results/hdf5/compression.hpp"
#include "scenario/scenario.hpp"

namespace fadeout {

/// Returns the settings for a process that may use `threads`. `stop` must outlive the result.
Compression compression_of(const Output& output, int threads, const StopSource& stop);

/// Returns advice, if any is needed, on a file that would take `file_bytes` without compression.
std::optional<std::string> compression_note(const Output& output, double file_bytes);

}  // namespace fadeout

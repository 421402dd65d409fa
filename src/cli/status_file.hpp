// The file of --status-file, which gives a job script the exit status whatever the launcher does.
#pragma once

#include <filesystem>

namespace fadeout {

/// Removes the status that an earlier run left. Throws InputError if the file holds anything else,
/// or cannot be written.
void clear_status_file(const std::filesystem::path& path);

/// Writes the status as one line. A failure is only a warning, since the work itself is unharmed.
void write_status_file(const std::filesystem::path& path, int status);

}  // namespace fadeout

// Output that a command writes to a file of the user's choice.
#pragma once

#include <cstdio>
#include <filesystem>
#include <functional>

namespace fadeout {

/// Writes a file that appears whole or not at all. It replaces what was there, unless that is an
/// HDF5 file, which may have taken days to make.
void write_text_file(const std::filesystem::path& path,
                     const std::function<void(std::FILE*)>& write);

/// Throws the InputError that write_text_file() would, before any work is spent.
void check_writable(const std::filesystem::path& path);

}  // namespace fadeout

// Whether a study fits into the memory and onto the disk that this process can use.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "study/resource_estimate.hpp"

namespace fadeout {

/// These return what is lacking and what to do about it, or nothing if there is room.
std::optional<std::string> lack_of_memory(double bytes);
std::optional<std::string> lack_of_disk(double file_bytes, const std::filesystem::path& output);

}  // namespace fadeout

// Reads a user's scenario, with any posterior that it names.
#pragma once

#include "scenario/scenario.hpp"

namespace fadeout {

/// Does parse_scenario() for the program's models, and opens the `file` of a forecast.
Scenario load_scenario(std::string_view text, const std::filesystem::path& path,
                       std::span<const std::string> overrides = {}, TablesInMemory tables = {});

}  // namespace fadeout

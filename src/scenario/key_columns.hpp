// Reads a table whose columns are named for the scenario's keys, as tables of draws and of points
// are.
#pragma once

#include <functional>

#include "scenario/scenario.hpp"
#include "scenario/tables/input_table.hpp"

namespace fadeout {

/// Returns the key of each slot.
std::vector<std::string> key_names(const Scenario& scenario);

struct KeyColumn {
  std::size_t column;
  Axis key;
};

/// Reads and checks every column that is named for a key. A key that is already varied is an
/// InputError.
std::vector<KeyColumn> read_key_columns(InputTable& table, Scenario& scenario);

/// Warns of the `unused` columns that look like a key, and of the others unless they are harmless.
/// `consequence` completes "They are not used, so".
void warn_of_unused_columns(const InputTable& table, std::span<const std::size_t> unused,
                            const Scenario& scenario, std::string_view consequence,
                            const std::function<bool(std::size_t)>& is_harmless);

}  // namespace fadeout

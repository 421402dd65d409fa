// Reads a table whose columns are named for the scenario's keys, as tables of draws, points and
// places are.
#pragma once

#include <functional>

#include "scenario/scenario.hpp"
#include "scenario/tables/input_table.hpp"

namespace fadeout {

/// The headers under which a table of points or places may name its rows.
inline const std::vector<std::string> name_columns{"name", "point_name", "district", "village",
                                                   "site", "place",      "lga",      "county",
                                                   "ward", "region"};

/// Returns the key of each slot.
std::vector<std::string> key_names(const Scenario& scenario);

struct KeyColumn {
  std::size_t column;
  Axis key;
};

/// What the rows of a table are. A place may leave a cell empty, to take the scenario's value.
enum class Rows : std::uint8_t { settings, places };

/// Reads and checks one column as the values of a slot.
std::vector<double> read_key_column(InputTable& table, std::size_t column, std::size_t slot,
                                    const Scenario& scenario, Rows rows = Rows::settings);

/// Reads and checks every column that is named for a key. A key that is already varied is an
/// InputError.
std::vector<KeyColumn> read_key_columns(InputTable& table, Scenario& scenario,
                                        Rows rows = Rows::settings);

/// Returns whether a column describes the rows without holding a value for them.
bool is_description(const InputTable& table, std::size_t column);

/// Warns of the `unused` columns that look like a key, and of the others unless they are harmless.
/// `consequence` completes "They are not used, so".
void warn_of_unused_columns(const InputTable& table, std::span<const std::size_t> unused,
                            const Scenario& scenario, std::string_view consequence,
                            const std::function<bool(std::size_t)>& is_harmless);

}  // namespace fadeout

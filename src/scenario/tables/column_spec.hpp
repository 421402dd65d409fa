// A column of a field table: a declared number, and the other names that people give it.
#pragma once

#include <string>
#include <vector>

#include "scenario/parameter.hpp"
#include "scenario/tables/cells.hpp"

namespace fadeout {

struct ColumnSpec {
  Parameter parameter;
  std::vector<std::string> aliases;

  /// Returns the key, followed by its aliases.
  [[nodiscard]] std::vector<std::string> names() const;

  [[nodiscard]] bool is_in(const InputTable& table) const {
    return table.find(names()).has_value();
  }

  /// Returns whether the user named a column of the table for this role.
  [[nodiscard]] bool is_named_in(const InputTable& table) const {
    return table.is_named(table.find(names()));
  }

  /// Reads the column. Every cell must be present and in range.
  [[nodiscard]] std::vector<double> read(InputTable& table) const;

  /// Reads the column, with `unset` for each empty cell, or for every row if the column is missing.
  [[nodiscard]] std::vector<double> read_optional(InputTable& table) const;
};

/// Returns `others` and every name of the `measures`. The table's header is recognised by these
/// names.
std::vector<std::string> expected_names(std::span<const ColumnSpec* const> measures,
                                        std::vector<std::string> others);

}  // namespace fadeout

// A column of a field table: a declared number, and the other names that people give it.
#pragma once

#include <string>
#include <vector>

#include "scenario/cells.hpp"
#include "scenario/parameter.hpp"

namespace fadeout {

struct ColumnSpec {
  Parameter parameter;
  std::vector<std::string> aliases;

  /// The key first.
  [[nodiscard]] std::vector<std::string> names() const;

  /// Every cell of the column, which must be there and in range.
  [[nodiscard]] std::vector<double> read(const Csv& table) const;

  /// The same, with `unset` for empty cells, and for all if the column is missing.
  [[nodiscard]] std::vector<double> read_optional(const Csv& table) const;
};

/// `others`, and every name of the measures: what the table's header is recognised by.
std::vector<std::string> expected_names(std::span<const ColumnSpec* const> measures,
                                        std::vector<std::string> others);

}  // namespace fadeout

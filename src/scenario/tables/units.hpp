// The units that a table states, in a column's name or in a column of units beside it.
#pragma once

#include <span>
#include <string>

#include "scenario/tables/input_table.hpp"

namespace fadeout {

struct Unit {
  double per = 1;       ///< 100 for "%", and 1,000 for "per 1,000"
  double multiple = 1;  ///< 1,000 for "thousands"

  [[nodiscard]] bool is_plain() const { return per == 1 && multiple == 1; }
  bool operator==(const Unit&) const = default;
};

/// Returns the unit that a text such as "Population (thousands)" or "per 100 children" states.
Unit unit_in(const std::string& text);

/// Returns the unit of a column's first row, and records that it has been allowed for.
Unit take_unit(InputTable& table, std::size_t column);

/// Divides values by the number that they are counted per. `label` is the column whose name may
/// state it, if that is not their own.
void convert_to_shares(InputTable& table, std::size_t column, std::span<double> values,
                       std::optional<std::size_t> label = {});

/// Multiplies out thousands or millions, and rounds to whole people.
void convert_to_people(InputTable& table, std::size_t column, std::span<double> values);

/// Warns of each unit that the table states, and that no reader has allowed for.
void warn_of_unused_units(const InputTable& table);

}  // namespace fadeout

// Finds the rows of a table of districts that hold other rows, as a province holds its districts.
#pragma once

#include "scenario/tables/input_table.hpp"

namespace fadeout {

/// Warns of rows whose people would count twice. `people` has each row's, or is empty.
void warn_of_nested_rows(const InputTable& table, std::size_t name_column,
                         std::span<const double> people);

}  // namespace fadeout

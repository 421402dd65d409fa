// What the numbers in a table mean. A column is read as a whole, because one cell often settles how
// the others are spelt: 0,5 settles 1,234.
#pragma once

#include <vector>

#include "scenario/tables/input_table.hpp"

namespace fadeout {

/// Returns whether a cell is empty, or holds a mark such as NA.
bool is_missing(std::string_view cell);

/// Returns the numbers in a column, with NaN for a missing one. In a column of `whole` numbers,
/// 1,234 and 1.234 can only mean thousands.
std::vector<double> optional_numbers(const Csv& table, std::size_t column, bool whole = false);

/// Returns the numbers in a column. A missing value is an InputError.
std::vector<double> numbers(const Csv& table, std::size_t column, bool whole = false);

/// Warns of a number without % in a column where others have it.
void warn_of_mixed_percentages(const InputTable& table, std::size_t column);

/// Warns of a value such as 999 that lies far beyond the rest of its column.
void warn_of_missing_codes(const InputTable& table, std::size_t column,
                           std::span<const double> values);

}  // namespace fadeout

// What the cells of a table mean. A column is read as a whole, because one cell often settles how
// the others are spelt: 25/04/1971 settles 03/04/1971, and 0,5 settles 1,234.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "scenario/csv.hpp"
#include "scenario/date.hpp"

namespace fadeout {

/// Returns the numbers in a column, with NaN for an empty cell or a mark such as NA. In a column of
/// `whole` numbers, 1,234 and 1.234 can only mean thousands.
std::vector<double> optional_numbers(const Csv& table, std::size_t column, bool whole = false);

/// Returns the numbers in a column. A missing value is an InputError.
std::vector<double> numbers(const Csv& table, std::size_t column, bool whole = false);

enum class DateOrder : std::uint8_t { unknown, day_first, month_first };

/// Returns the names of the columns that can say when a row applies.
const std::vector<std::string>& time_columns();

/// Returns each row's time in days from day 0, taken from `date`, `day_of_year` or `day`.
std::vector<double> row_days(const Csv& table, std::optional<Date> start, DateOrder order);

}  // namespace fadeout

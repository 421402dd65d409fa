// Calendar dates: their usual spellings, and their place in the year.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace fadeout {

using Date = std::chrono::sys_days;

inline constexpr int days_per_year = 365;

/// The dates that a text can mean. The two differ only for spellings such as 03/04/1971.
struct DateReadings {
  std::optional<Date> day_first;
  std::optional<Date> month_first;
};

/// Reads a date in any usual spelling. A two-digit year takes the century nearest to `near`.
DateReadings read_date(std::string_view text, Date near);

/// Returns the month, from 1 to 12, that an English name or its abbreviation stands for.
std::optional<int> month_named(std::string_view word);

std::optional<Date> make_date(int year, int month, int day);

int year_of(Date date);

/// Returns the year nearest to `near` that ends in these two digits.
int full_year(int two_digits, Date near);

std::string iso_text(Date date);

/// Returns the days since 1 January 1970 in a calendar without leap days; 29 February falls half
/// way between its neighbours. A yearly pattern that is read at this position never drifts against
/// the dates.
double common_year_position(Date date);

}  // namespace fadeout

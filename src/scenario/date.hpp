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

/// The date of day 0, and how the days of a run go on from it.
class StartDate {
 public:
  StartDate(Date date) : date_(date) {}  // NOLINT(google-explicit-constructor)

  /// Gives years of 365 days, with 1 January of `year` as day 1.
  static StartDate of_year(int year);

  [[nodiscard]] Date date() const { return date_; }
  [[nodiscard]] bool has_leap_days() const { return has_leap_days_; }

  /// Returns the year that the run is said to start in.
  [[nodiscard]] int year() const { return year_of(date_) + (has_leap_days_ ? 0 : 1); }

  /// Without leap days, 29 February is the day of the 28th.
  [[nodiscard]] int day_of(Date date) const;
  [[nodiscard]] Date date_of(int day) const;
  [[nodiscard]] int new_year(int year) const { return day_of(std::chrono::year(year) / 1 / 1); }

 private:
  Date date_;
  bool has_leap_days_ = true;
};

}  // namespace fadeout

// Works out when each row of a table applies, from whichever columns give a time.
#pragma once

#include "scenario/date.hpp"
#include "scenario/tables/input_table.hpp"

namespace fadeout {

/// A time in days from day 0. A row for a month or a week stands on the period's middle day.
struct RowTime {
  double day;
  double first = day;
  double last = day;

  [[nodiscard]] bool is_period() const { return first < last; }
  [[nodiscard]] bool is_year() const { return last - first + 1 >= days_per_year; }
};

/// The run that a table's times are read against.
struct TimeFrame {
  std::optional<StartDate> start;
  int days = 0;
  bool is_yearly = false;    ///< whether the table describes one year that repeats
  bool takes_years = false;  ///< whether a row may have a year and no other time

  /// Returns whether a day's number is also one of the run's years, and so may be meant as one.
  [[nodiscard]] bool could_be_year(double day) const;

  /// Returns a text such as "day 45", or "1971-02-15 (day 45)" if there are dates.
  [[nodiscard]] std::string day_text(double day) const;
};

/// Returns the names of the columns that can say when a row applies.
const std::vector<std::string>& time_names();

/// Returns the columns of the table that have one of those names.
std::vector<std::size_t> time_columns(const InputTable& table);

std::vector<RowTime> row_times(InputTable& table, const TimeFrame& frame);

/// Reads one column of dates or periods.
std::vector<RowTime> column_dates(InputTable& table, std::size_t column, const TimeFrame& frame);

std::vector<double> middle_days(std::span<const RowTime> times);

}  // namespace fadeout

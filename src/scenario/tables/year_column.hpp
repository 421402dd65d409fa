// Uses a table's column of years to place days that are counted within a year.
#pragma once

#include "scenario/tables/row_times.hpp"

namespace fadeout {

/// Returns years in full. Those that count from 0 or 1 are years of a run that begins on `start`.
std::vector<int> calendar_years(std::vector<int> years, const StartDate& start);

class YearColumn {
 public:
  /// `column` is empty if the table has no years.
  YearColumn(InputTable& table, const TimeFrame& frame, std::optional<std::size_t> column)
      : table_(table), frame_(frame), column_(column) {}

  [[nodiscard]] bool has_several() const;

  /// Returns whether some days cannot count from day 0, given the years beside them.
  [[nodiscard]] bool restarts_each_year(std::span<const double> days) const;

  /// Converts days of the year, from 1, to days of the run. Returns false, with a warning if it
  /// matters, where the years cannot be used.
  bool place_in_years(std::vector<double>& days);

 private:
  /// Returns the years of the rows, or nothing if there is no column or it is not all numbers.
  [[nodiscard]] std::vector<double> stated() const;
  void warn_of_unread_years() const;

  InputTable& table_;
  const TimeFrame& frame_;
  std::optional<std::size_t> column_;
};

}  // namespace fadeout

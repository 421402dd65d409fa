// A rate that follows a table.
#pragma once

#include <optional>
#include <vector>

#include "scenario/date.hpp"

namespace fadeout {

/// Returns the middle one of some steps between rows, or infinity if there are none.
double median_step(std::vector<double> steps);

struct Curve {
  std::vector<double> days;  ///< from day 0, rising
  std::vector<double> values;
  bool step = false;  ///< a value holds until the next, instead of running to it in a line
  double period = 0;  ///< 0: no repetition

  /// Returns whether the curve, given dates, follows the calendar instead of counting days.
  [[nodiscard]] bool is_yearly() const { return period >= 365 && period <= 366; }

  /// Returns the median of the days from one row to the next, or infinity if there is one row.
  [[nodiscard]] double usual_gap() const;
};

/// Relates the days of a run to the calendar, for patterns that repeat every year.
class Calendar {
 public:
  explicit Calendar(std::optional<StartDate> start) : start_(start) {}

  [[nodiscard]] bool has_dates() const { return start_.has_value(); }

  /// Returns `day` less the leap days since day 0, or unchanged if there are no dates.
  [[nodiscard]] double without_leap_days(double day) const;

  /// Returns the last 1 January on or before `day`. Without dates, day 0 is a 1 January.
  [[nodiscard]] int new_year(int day) const;

 private:
  std::optional<StartDate> start_;
};

/// Returns a curve's value on every day from 0 to `count` - 1. With `leap_days` false, every year
/// has 365 days.
std::vector<double> daily_values(const Curve& curve, const Calendar& calendar, int count,
                                 bool leap_days);

}  // namespace fadeout

// A rate that follows a table.
#pragma once

#include <optional>
#include <vector>

#include "scenario/date.hpp"

namespace fadeout {

struct Curve {
  std::vector<double> days;  ///< from day 0, rising
  std::vector<double> values;
  bool step = false;  ///< a value holds until the next, instead of running to it in a line
  double period = 0;  ///< 0: no repetition

  /// Whether the curve, given dates, follows the calendar instead of counting days.
  [[nodiscard]] bool is_yearly() const { return period >= 365 && period <= 366; }
};

/// Turns days of a run into positions in its patterns.
class Calendar {
 public:
  explicit Calendar(std::optional<Date> start) : start_(start) {}

  [[nodiscard]] bool has_dates() const { return start_.has_value(); }

  /// `day` without the leap days since day 0, or unchanged if there are no dates.
  [[nodiscard]] double without_leap_days(double day) const;

  /// The last 1 January up to `day`. Without dates, day 0 is one.
  [[nodiscard]] int new_year(int day) const;

 private:
  std::optional<Date> start_;
};

/// A curve at every day from 0 to `count` - 1. With `leap_days` false, every year has 365 days.
std::vector<double> daily_values(const Curve& curve, const Calendar& calendar, int count,
                                 bool leap_days);

}  // namespace fadeout

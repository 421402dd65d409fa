#include "scenario/series.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace fadeout {

double median_step(std::vector<double> steps) {
  if (steps.empty()) return std::numeric_limits<double>::infinity();
  std::ranges::sort(steps);
  return steps[(steps.size() - 1) / 2];
}

double Curve::usual_gap() const {
  std::vector<double> steps;
  for (std::size_t row = 1; row < days.size(); ++row) steps.push_back(days[row] - days[row - 1]);
  return median_step(std::move(steps));
}

double Calendar::without_leap_days(double day) const {
  if (!start_ || !start_->has_leap_days()) return day;
  const double whole = std::floor(day);
  const Date date = start_->date_of(static_cast<int>(whole));
  return common_year_position(date) - std::floor(common_year_position(start_->date())) +
         (day - whole);
}

int Calendar::new_year(int day) const {
  if (!start_) return day - day % days_per_year;
  return start_->new_year(year_of(start_->date_of(day)));
}

std::vector<double> daily_values(const Curve& curve, const Calendar& calendar, int count,
                                 bool leap_days) {
  const bool dated = curve.is_yearly() && calendar.has_dates();
  const double period = dated ? days_per_year : curve.period;
  std::vector<double> knots = curve.days;
  std::vector<double> levels = curve.values;
  if (dated) {
    for (double& knot : knots) knot = calendar.without_leap_days(knot);
  }
  if (period > 0 && knots.back() < knots.front() + period) {
    knots.push_back(knots.front() + period);
    levels.push_back(levels.front());
  }

  std::vector<double> values;
  for (int day = 0; day < count; ++day) {
    double at = dated && leap_days ? calendar.without_leap_days(day) : day;
    if (period > 0) at -= period * std::floor((at - knots.front()) / period);
    const auto next = static_cast<std::size_t>(std::ranges::upper_bound(knots, at) - knots.begin());
    if (next == 0 || next == knots.size() || curve.step) {
      values.push_back(levels[next == 0 ? 0 : next - 1]);
    } else {
      const double along = (at - knots[next - 1]) / (knots[next] - knots[next - 1]);
      values.push_back(levels[next - 1] + along * (levels[next] - levels[next - 1]));
    }
  }
  return values;
}

}  // namespace fadeout

#include "individuals/plan.hpp"

#include <algorithm>
#include <cmath>

namespace fadeout::individuals {

int Plan::day_of_year(int day) const {
  const int position =
      start_date
          ? static_cast<int>(std::floor(common_year_position(*start_date + std::chrono::days(day))))
          : day;
  return (position % days_per_year + days_per_year) % days_per_year;
}

int first_difference(const Plan& one, const Plan& other) {
  if (one.first_day != other.first_day || one.links != other.links ||
      one.movement_scale != other.movement_scale || one.discount != other.discount)
    return -1;
  int first = no_day;
  for (std::size_t place = 0; place < one.places.size(); ++place) {
    const PlacePlan& a = one.places[place];
    const PlacePlan& b = other.places[place];
    if (a.conditions != b.conditions) return -1;
    const auto [in_a, in_b] = std::ranges::mismatch(a.rounds, b.rounds);
    if (in_a != a.rounds.end()) first = std::min(first, in_a->day);
    if (in_b != b.rounds.end()) first = std::min(first, in_b->day);
  }
  return first;
}

}  // namespace fadeout::individuals

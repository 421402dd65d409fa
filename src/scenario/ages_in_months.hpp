// Ages are in years, but programmes and surveys give those of children in months.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

namespace fadeout {

/// Returns whether a band of ages is one that is usually in months, such as 3 to 59 or 6 to 23.
inline bool seems_in_months(double from, double to) {
  // Schoolchildren are 6 to 11 or 12 years old, so those ends are not here.
  constexpr std::array last_months{23.0, 24.0, 35.0, 36.0, 59.0, 60.0, 119.0, 120.0};
  const bool is_under_five = to == 59 && (from <= 12 || std::fmod(from, 12) == 0);
  return is_under_five || ((from == 3 || from == 6) && std::ranges::count(last_months, to) > 0);
}

}  // namespace fadeout

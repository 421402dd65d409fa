// The classical formulas of the mosquito, in Macdonald's symbols: m mosquitoes per person, a bites
// on people per mosquito and day, daily survival p, and n days of the parasite's extrinsic cycle.
#pragma once

#include <vector>

#include "random/stable_math.hpp"

namespace fadeout {

inline double life_expectancy(double p) { return p > 0 ? -1 / stable::log(p) : 0; }

/// Returns the stability index: the bites on people in one mosquito's life (Macdonald, Cuellar and
/// Foll 1968, Eq. 8).
inline double stability_of(double a, double p) { return a * life_expectancy(p); }

/// Returns the vectorial capacity m a^2 p^n / -ln p: the potentially infective bites that result
/// from one day's bites on one person.
inline double capacity_of(double m, double a, double p, double n) {
  return m * a * stability_of(a, p) * stable::pow(p, n);
}

/// The factors by which vector control multiplies m, a and p on one day.
struct Control {
  double density = 1;
  double biting = 1;
  double survival = 1;

  /// Returns the factor on the stability index. `p` is read only if survival is cut.
  [[nodiscard]] double on_stability(double p) const {
    if (survival == 1 || p == 0) return biting;
    return biting * life_expectancy(p * survival) / life_expectancy(p);
  }

  /// Returns the factor on vectorial capacity, and so on the reproduction rate.
  [[nodiscard]] double on_capacity(double p, double n) const {
    return density * biting * on_stability(p) * (survival == 1 ? 1 : stable::pow(survival, n));
  }
};

/// A run's vector control, day by day.
struct DailyControl {
  std::vector<Control> of_all;  ///< It is empty without vector control.
  /// The further control of single species, by [[vector]] and then by day. It is empty unless an
  /// intervention names a species.
  std::vector<std::vector<Control>> by_species;
};

}  // namespace fadeout

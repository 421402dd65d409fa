// The model of Macdonald, Cuellar and Foll (1968), The dynamics of malaria, Bull. WHO 38: 743-755.
#pragma once

#include "compartments/compartment_model.hpp"

namespace fadeout {

struct Macdonald {
  enum : std::uint8_t { negative, positive };

  static constexpr std::array states{State{Role::negative, negative},
                                     State{Role::infectious, negative}};
  static constexpr std::array transitions{Transition{negative, positive},
                                          Transition{positive, negative}};
  static constexpr int step_days = 1;

  struct Rates {
    double reproduction;        // z0
    double stability;           // s
    double recovery;            // r
    double superinfection = 1;  // 0 or 1

    bool operator==(const Rates&) const = default;
  };

  /// Returns the inoculation rate h = z0 r x / (1 + s x) (Eq. 4).
  static double inoculation(const Rates& rates, double x) {
    return rates.reproduction * rates.recovery * x / (1 + rates.stability * x);
  }

  static Rates with_density(Rates rates, double factor) {
    rates.reproduction *= factor;
    return rates;
  }
  static constexpr bool is_control_delayed = false;

  static double ceiling(const Rates& /*rates*/) { return 1; }

  /// Returns the daily chances of infection and recovery (Eqs. 5 and 6). Superinfection takes h off
  /// the recovery rate, so from h = r on nobody recovers. Without superinfection a case recovers
  /// with r whatever h is.
  static std::array<double, 2> probabilities(const Rates& rates, double h) {
    const double recovery = rates.recovery - rates.superinfection * h;
    return {h, recovery > 0 ? recovery : 0};
  }
};

}  // namespace fadeout

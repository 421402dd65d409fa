// The model of Ross (1911), The Prevention of Malaria, sections 27 and 28. One step is a month of
// 30 days.
#pragma once

#include "compartments/compartment_model.hpp"

namespace fadeout {

struct Ross {
  enum : std::uint8_t { healthy, infected };

  static constexpr std::array states{State{Role::negative, healthy},
                                     State{Role::infectious, healthy}};
  static constexpr std::array transitions{Transition{healthy, infected},
                                          Transition{infected, healthy}};
  static constexpr int step_days = 30;

  struct Rates {
    double transmission;  // k = b^2 s i a
    double recovery;      // r

    bool operator==(const Rates&) const = default;
  };

  /// Returns the monthly chance of infection, k m in Ross's equation m' = m + k (1 - m) m - r m.
  static double inoculation(const Rates& rates, double x) { return rates.transmission * x; }
  static Rates with_density(Rates rates, double factor) {
    rates.transmission *= factor;
    return rates;
  }
  static double ceiling(const Rates& /*rates*/) { return 1; }
  static std::array<double, 2> probabilities(const Rates& rates, double h) {
    return {h, rates.recovery};
  }
};

}  // namespace fadeout

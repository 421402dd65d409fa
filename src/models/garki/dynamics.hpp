// The model of Dietz, Molineaux and Thomas, as set out in Molineaux and Gramiccia (1980), The Garki
// Project, chapter 10. The states keep that chapter's symbols.
#pragma once

#include "compartments/compartment_model.hpp"
#include "simulation/quantity.hpp"

namespace fadeout {

struct Garki {
  enum : std::uint8_t {
    x1,  // negative
    x2,  // incubating
    x3,  // immune and negative
    x4,  // immune and incubating
    y1,  // positive and infectious
    y2,  // positive
    y3,  // immune and positive
  };

  static constexpr std::array states{State{Role::negative, x1},   State{Role::incubating, x1, y1},
                                     State{Role::negative, x3},   State{Role::incubating, x3, y3},
                                     State{Role::infectious, x1}, State{Role::positive, x1},
                                     State{Role::positive, x3}};
  static constexpr std::array transitions{Transition{x1, x2}, Transition{x3, x4},
                                          Transition{y1, y2}, Transition{y2, x1},
                                          Transition{y2, y3}, Transition{y3, x3}};
  static constexpr int step_days = 1;

  struct alignas(64) Rates {  // loops over days would not vectorise at a stride of 7 doubles
    double contacts;          // w C(t - n)
    double max_inoculation;   // g / w
    double infectivity_loss;  // a1
    double immunity;          // a2
    double recovery;          // r1
    double immune_recovery;   // r2
    double death;             // d

    bool operator==(const Rates&) const = default;
  };

  static constexpr std::array series{
      Quantity{"true_prevalence", "true prevalence", "share of people positive, found or not"},
      Quantity{"infectious", "infectious people", "share of people who infect mosquitoes"},
      Quantity{"inoculation_rate", "inoculation rate",
               "daily chance that a negative person is infected", Scale::daily_chance},
      Quantity{"infant_conversion_rate", "infant conversion rate",
               "daily chance that an infant first turns positive", Scale::daily_chance}};

  static std::array<double, series.size()> observe(const auto& day) {
    return {day.overt_share(), day.share(y1), day.inoculation, day.earlier_inoculation};
  }

  /// Returns the inoculation rate h = g (1 - exp(-w C y1)) / w.
  static double inoculation(const Rates& rates, double x) {
    return rates.max_inoculation * (0 - stable::expm1(-rates.contacts * x));
  }

  static Rates with_density(Rates rates, double factor) {
    rates.contacts *= factor;
    return rates;
  }
  static constexpr bool is_control_delayed = true;

  static double ceiling(const Rates& rates) { return rates.max_inoculation; }

  static std::array<double, 6> probabilities(const Rates& rates, double h) {
    return {h,
            h,
            rates.infectivity_loss,
            under_superinfection(rates.recovery, h),
            rates.immunity,
            under_superinfection(rates.immune_recovery, h)};
  }

  /// Returns the recovery rate under superinfection, R = h / (exp(h / r) - 1), which is r at h = 0.
  /// The tiny addends avoid 0 / 0 without a branch.
  static double under_superinfection(double r, double h) {
    const double load = h * (1 / (r + 0x1p-900)) + 0x1p-900;
    return r * (load / stable::expm1(load));
  }
};

}  // namespace fadeout

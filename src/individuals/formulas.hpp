// The formulas for one person that hold under any parasite.
#pragma once

#include <algorithm>
#include <cmath>

#include "individuals/parameters.hpp"
#include "random/stable_math.hpp"

namespace fadeout::individuals {

enum class State : std::uint8_t { asymptomatic, subpatent, susceptible, clinical, treated };
inline constexpr std::size_t state_count = 5;

constexpr std::size_t number_of(State state) { return static_cast<std::size_t>(state); }

/// Returns the state that an infection passes into by itself.
constexpr State next_state(State state) {
  if (state == State::clinical) return State::asymptomatic;
  return state == State::asymptomatic ? State::subpatent : State::susceptible;
}

/// The groups of exposure are the five points of the Gauss-Hermite rule for a standard normal.
inline constexpr std::size_t group_count = 5;
inline constexpr std::array group_nodes{-2.856970014, -1.355626180, 0.0, 1.355626180, 2.856970014};
inline constexpr std::array group_weights{0.011257411, 0.222075922, 0.533333334, 0.222075922,
                                          0.011257411};

/// Returns zeta, the factor on a group's bites.
inline double relative_biting(const Human& human, std::size_t group) {
  return stable::exp(group_nodes[group] * std::sqrt(human.exposure_variance) -
                     human.exposure_variance / 2);
}

/// Returns psi, the factor on the bites at an age.
inline double biting_at_age(const Human& human, double age) {
  return 1 - human.age_biting_gap * stable::exp(-age / human.age_biting_days);
}

/// A newborn's maternal immunity comes from someone of this age.
inline constexpr AgeBand mothers_ages{7300, 7665};

/// The simulation adds a half to acquired immunity against infection and disease, unless it is 0.
/// The starting equilibrium does not.
constexpr double plus_half(double immunity) { return immunity > 0 ? immunity + 0.5 : 0; }

/// Falls from 1 to `floor` as `strength` rises from 0.
constexpr double falling(double floor, double strength) {
  return floor + (1 - floor) / (1 + strength);
}

/// Turns an immunity into the strength with which it acts.
struct Strength {
  Strength(double half_immunity, double power) : per_half(1 / half_immunity), shape(power) {}

  double operator()(double immunity) const { return stable::pow(immunity * per_half, shape); }

  double per_half;
  double shape;
};

inline Strength against_disease(const Human& human) {
  return {human.clinical_half_immunity, human.clinical_shape};
}

/// Returns phi, the chance that an infection is clinical.
inline double clinical_chance_at(const Human& human, double strength) {
  return human.clinical_chance * falling(human.clinical_floor, strength);
}

inline double clinical_chance(const Human& human, double immunity) {
  return clinical_chance_at(human, against_disease(human)(immunity));
}

/// Returns the share of infections that a drug prevents, some days after it worked.
inline double prophylaxis(double scale, double shape, double days) {
  return stable::exp(-stable::pow(days / scale, shape));
}

}  // namespace fadeout::individuals

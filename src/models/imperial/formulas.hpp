// The model's formulas for one person. The start and both kernels use them.
#pragma once

#include <algorithm>
#include <numbers>

#include "models/imperial/parameters.hpp"
#include "random/stable_math.hpp"
#include "random/stream.hpp"

namespace fadeout::imperial {

enum class State : std::uint8_t { asymptomatic, subpatent, susceptible, clinical, treated };
inline constexpr std::size_t state_count = 5;

constexpr bool can_be_infected(State state) { return state <= State::susceptible; }

/// Returns the state that an infection passes into by itself.
constexpr State next_state(State state) {
  if (state == State::clinical) return State::asymptomatic;
  return state == State::asymptomatic ? State::subpatent : State::susceptible;
}

/// Returns the rate at which it does so.
constexpr double leaving_rate(const Human& human, State state) {
  switch (state) {
    case State::asymptomatic: return 1 / human.asymptomatic_days;
    case State::subpatent: return 1 / human.subpatent_days;
    case State::clinical: return 1 / human.clinical_days;
    case State::treated: return 1 / human.treated_days;
    case State::susceptible: break;
  }
  return 0;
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

/// Rises with age from `at_birth` to 1.
inline double age_weight(double at_birth, double half_age, double shape, double age) {
  return 1 - (1 - at_birth) / (1 + stable::pow(age / half_age, shape));
}

inline double severe_age_weight(const Human& human, double age) {
  return age_weight(human.severe_at_birth, human.severe_age_days, human.severe_age_shape, age);
}

inline double detection_age_weight(const Human& human, double age) {
  return age_weight(human.detection_at_birth, human.detection_age_days, human.detection_age_shape,
                    age);
}

/// Returns b, the chance that a bite infects.
inline double infection_chance(const Human& human, double immunity) {
  return human.infection_chance *
         falling(human.infection_floor, stable::pow(immunity * (1 / human.infection_half_immunity),
                                                    human.infection_shape));
}

/// Returns phi, the chance that an infection is clinical.
inline double clinical_chance(const Human& human, double immunity) {
  return human.clinical_chance *
         falling(human.clinical_floor,
                 stable::pow(immunity * (1 / human.clinical_half_immunity), human.clinical_shape));
}

/// Returns theta, the chance that an infection is severe.
inline double severe_chance(const Human& human, double immunity, double weight_of_age) {
  return human.severe_chance *
         falling(human.severe_floor,
                 weight_of_age *
                     stable::pow(immunity * (1 / human.severe_half_immunity), human.severe_shape));
}

/// Returns how strongly immunity hides an infection from microscopy, before age is allowed for.
inline double concealment(const Human& human, double immunity) {
  return stable::pow(immunity * (1 / human.detection_half_immunity), human.detection_shape);
}

/// Returns q, the chance that microscopy finds an asymptomatic infection.
inline double detection_chance(const Human& human, double concealment, double weight_of_age) {
  return falling(human.detection_floor, weight_of_age * concealment);
}

inline double asymptomatic_infectivity(const Human& human, double detection) {
  return human.subpatent_infectivity + (human.clinical_infectivity - human.subpatent_infectivity) *
                                           stable::pow(detection, human.infectivity_shape);
}

/// Returns the share of infections that a drug prevents, some days after it worked.
inline double prophylaxis(const Drug& drug, double days) {
  return stable::exp(-stable::pow(days / drug.prophylaxis_days, drug.prophylaxis_shape));
}

/// Returns the share of infections that a vaccine prevents, some days after a dose. The four
/// standard normal variates are drawn afresh for each day of exposure.
inline double vaccine_efficacy(const Antibodies& a, double days,
                               const std::array<double, 4>& normals) {
  const double short_share =
      1 / (1 + stable::exp(-a.logit_short_share - a.logit_short_share_sd * normals[1]));
  const auto left = [days](double log_half_life) {
    return stable::exp(-std::numbers::ln2 * days * stable::exp(-log_half_life));
  };
  const double share_left =
      short_share * left(a.log_short_days + a.log_short_days_sd * normals[2]) +
      (1 - short_share) * left(a.log_long_days + a.log_long_days_sd * normals[3]);
  const double log_ratio =
      a.log_titre + a.log_titre_sd * normals[0] + stable::log(share_left / a.half_titre);
  return a.max_efficacy * (1 - 1 / (1 + stable::exp(a.shape * log_ratio)));
}

}  // namespace fadeout::imperial

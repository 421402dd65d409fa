// Falciparum's formulas for one person. The start and both kernels use them.
#pragma once

#include <numbers>

#include "individuals/formulas.hpp"
#include "models/imperial/parameters.hpp"

namespace fadeout::individuals::imperial {

constexpr bool can_be_infected(State state) { return state <= State::susceptible; }

/// Returns the rate at which an infection passes into its next state.
constexpr double leaving_rate(const Falciparum& human, State state) {
  switch (state) {
    case State::asymptomatic: return 1 / human.asymptomatic_days;
    case State::subpatent: return 1 / human.subpatent_days;
    case State::clinical: return 1 / human.clinical_days;
    case State::treated: return 1 / human.treated_days;
    case State::susceptible: break;
  }
  return 0;
}

/// Rises with age from `at_birth` to 1.
inline double age_weight(double at_birth, double half_age, double shape, double age) {
  return 1 - (1 - at_birth) / (1 + stable::pow(age / half_age, shape));
}

inline double severe_age_weight(const Falciparum& human, double age) {
  return age_weight(human.severe_at_birth, human.severe_age_days, human.severe_age_shape, age);
}

inline double detection_age_weight(const Falciparum& human, double age) {
  return age_weight(human.detection_at_birth, human.detection_age_days, human.detection_age_shape,
                    age);
}

inline Strength against_infection(const Falciparum& human) {
  return {human.infection_half_immunity, human.infection_shape};
}

inline Strength against_severity(const Falciparum& human) {
  return {human.severe_half_immunity, human.severe_shape};
}

inline Strength against_detection(const Falciparum& human) {
  return {human.detection_half_immunity, human.detection_shape};
}

/// Returns b, the chance that a bite infects.
inline double infection_chance_at(const Falciparum& human, double strength) {
  return human.infection_chance * falling(human.infection_floor, strength);
}

inline double infection_chance(const Falciparum& human, double immunity) {
  return infection_chance_at(human, against_infection(human)(immunity));
}

/// Returns theta, the chance that an infection is severe.
inline double severe_chance_at(const Falciparum& human, double strength, double weight_of_age) {
  return human.severe_chance * falling(human.severe_floor, weight_of_age * strength);
}

inline double severe_chance(const Falciparum& human, double immunity, double weight_of_age) {
  return severe_chance_at(human, against_severity(human)(immunity), weight_of_age);
}

/// Returns how strongly immunity hides an infection from microscopy, before age is allowed for.
inline double concealment(const Falciparum& human, double immunity) {
  return against_detection(human)(immunity);
}

/// Returns q, the chance that microscopy finds an asymptomatic infection.
inline double detection_chance(const Falciparum& human, double concealment, double weight_of_age) {
  return falling(human.detection_floor, weight_of_age * concealment);
}

/// `share` is how far a case is from the infectivity of a sub-patent to that of a clinical one.
inline double infectivity_at(const Falciparum& human, double share) {
  return human.subpatent_infectivity +
         (human.clinical_infectivity - human.subpatent_infectivity) * share;
}

inline double asymptomatic_infectivity(const Falciparum& human, double detection) {
  return infectivity_at(human, stable::pow(detection, human.infectivity_shape));
}

/// One person's antibodies. They are drawn afresh for each day of exposure.
struct Response {
  double log_titre;
  double logit_short_share;
  double log_short_days;
  double log_long_days;
};

inline Response response_to(const Antibodies& dose, const std::array<double, 4>& normals) {
  return {dose.log_titre + dose.log_titre_sd * normals[0],
          dose.logit_short_share + dose.logit_short_share_sd * normals[1],
          dose.log_short_days + dose.log_short_days_sd * normals[2],
          dose.log_long_days + dose.log_long_days_sd * normals[3]};
}

/// Returns the share of the antibodies that is left some days after a dose.
inline double antibodies_left(double logit_short_share, double log_short_days, double log_long_days,
                              double days) {
  const double short_share = 1 / (1 + stable::exp(-logit_short_share));
  const auto left = [days](double log_half_life) {
    return stable::exp(-std::numbers::ln2 * days * stable::exp(-log_half_life));
  };
  return short_share * left(log_short_days) + (1 - short_share) * left(log_long_days);
}

/// The titre is exp(log_titre) times `factor`, in units of the titre that has half the effect.
inline double efficacy_at(double max_efficacy, double shape, double log_titre, double factor) {
  return max_efficacy * (1 - 1 / (1 + stable::exp(shape * (log_titre + stable::log(factor)))));
}

}  // namespace fadeout::individuals::imperial

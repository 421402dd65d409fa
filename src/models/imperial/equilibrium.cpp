#include "models/imperial/equilibrium.hpp"

#include <span>

#include "scenario/date.hpp"

namespace fadeout::individuals::imperial {
namespace {

constexpr std::size_t last_class = 999;
constexpr std::size_t mothers_class = 199;
/// This model, unlike the simulation, has a state of protection after treatment.
constexpr double protection_loss = 0.04;

double middle_age(std::size_t i) {
  return SteadyState::class_days * (static_cast<double>(i) + (i < last_class ? 0.5 : 0));
}

/// Returns the rate at which people leave a class, by age or by death.
double leaving(const Falciparum& human, std::size_t i) {
  return (i < last_class ? 1 / SteadyState::class_days : 0) + 1 / human.life_days;
}

double daily_bites(const Falciparum& human, std::size_t group, double eir) {
  return relative_biting(human, group) * eir / days_per_year;
}

}  // namespace

Equilibrium::Equilibrium(const Falciparum& human, double eir, double treated)
    : SteadyState(class_count), classes_(group_count * class_count) {
  std::vector<AgeClass> ages(class_count);
  for (std::size_t i = 0; i < class_count; ++i) {
    ages[i] = {biting_at_age(human, middle_age(i)), detection_age_weight(human, middle_age(i))};
  }
  for (std::size_t group = 0; group < group_count; ++group) {
    add_acquired_immunity(human, ages, group, eir);
    add_maternal_immunity(human, group);
    add_states(human, ages, group, treated);
  }
  const double deaths = 1 / human.life_days;
  infectivity /= 1 - human.age_biting_gap * deaths / (deaths + 1 / human.age_biting_days);
}

void Equilibrium::add_acquired_immunity(const Falciparum& human, std::span<const AgeClass> ages,
                                        std::size_t group, double eir) {
  const double on_adult = daily_bites(human, group, eir);
  Class younger;
  for (std::size_t i = 0; i < class_count; ++i) {
    const auto immunity = [out = leaving(human, i)](double exposure, double boost_days,
                                                    double life_days, double of_younger) {
      return (exposure / (exposure * boost_days + 1) + out * of_younger) / (1 / life_days + out);
    };
    Class& own = classes_[group * class_count + i];
    const double bites = on_adult * ages[i].biting;
    own.infection_immunity = immunity(bites, human.infection_boost_days,
                                      human.infection_immunity_days, younger.infection_immunity);
    own.infection_rate = bites * infection_chance(human, own.infection_immunity);
    own.clinical_immunity = immunity(own.infection_rate, human.clinical_boost_days,
                                     human.clinical_immunity_days, younger.clinical_immunity);
    own.severe_immunity = immunity(own.infection_rate, human.severe_boost_days,
                                   human.severe_immunity_days, younger.severe_immunity);
    own.detection_immunity = immunity(own.infection_rate, human.detection_boost_days,
                                      human.detection_immunity_days, younger.detection_immunity);
    own.concealment = concealment(human, own.detection_immunity);
    younger = own;
  }
}

void Equilibrium::add_maternal_immunity(const Falciparum& human, std::size_t group) {
  const std::span classes = std::span(classes_).subspan(group * class_count, last_class);
  const auto spread = [&](double Class::*immunity, double at_birth, double life_days) {
    const double loss = -stable::expm1(-class_days / life_days);
    double mean = at_birth * life_days / class_days * loss;
    for (Class& own : classes) {
      own.*immunity = mean;
      mean = mean > 1e-100 ? mean * (1 - loss) : 0;
    }
  };
  const Class& mother = classes[mothers_class];
  spread(&Class::maternal_clinical, human.clinical_maternal_share * mother.clinical_immunity,
         human.clinical_maternal_days);
  spread(&Class::maternal_severe, human.severe_maternal_share * mother.severe_immunity,
         human.severe_maternal_days);
}

// Each of the treated, clinical and protected states is a multiple of those who can be infected,
// plus what ages in from the class below.
void Equilibrium::add_states(const Falciparum& human, std::span<const AgeClass> ages,
                             std::size_t group, double treated) {
  const double t_rate = 1 / human.treated_days;
  const double d_rate = 1 / human.clinical_days;
  const double a_rate = 1 / human.asymptomatic_days;
  const double u_rate = 1 / human.subpatent_days;
  const double biting = relative_biting(human, group);
  double share = 0;
  double t = 0, d = 0, p = 0, a = 0, u = 0;
  for (std::size_t i = 0; i < class_count; ++i) {
    Class& own = classes_[group * class_count + i];
    const double out = leaving(human, i);
    const double in = 1 / class_days;
    const double rate = own.infection_rate;
    const double clinical = clinical_chance(human, own.clinical_immunity + own.maternal_clinical);
    share = (i == 0 ? 1 / human.life_days : share * in) / out;

    const double t_slope = treated * clinical * rate / (t_rate + out);
    const double d_slope = (1 - treated) * clinical * rate / (d_rate + out);
    const double p_slope = t_rate * t_slope / (protection_loss + out);
    const double t_aged = in * t / (t_rate + out);
    const double d_aged = in * d / (d_rate + out);
    // The published solution divides only the second term, and the reference figures follow it.
    const double p_aged = t_rate * t_aged + in * p / (protection_loss + out);
    const double open = (share - t_aged - d_aged - p_aged) / (1 + t_slope + d_slope + p_slope);
    t = t_slope * open + t_aged;
    d = d_slope * open + d_aged;
    p = p_slope * open + p_aged;
    a = (in * a + (1 - clinical) * rate * open + d_rate * d) / (rate + a_rate + out);
    u = (in * u + a_rate * a) / (rate + u_rate + out);

    const double all = open + d + t;
    own.states_up_to = {a / all, (a + u) / all, open / all, (open + d) / all};
    const double detection = detection_chance(human, own.concealment, ages[i].detection_weight);
    infectivity +=
        group_weights[group] * biting * ages[i].biting *
        (human.clinical_infectivity * d + human.treated_infectivity * t +
         asymptomatic_infectivity(human, detection) * a + human.subpatent_infectivity * u);
    prevalence += group_weights[group] * share * (d + t + detection * a) / all;
    people[i] += group_weights[group] * share;
    positive[i] += group_weights[group] * share * (d + t + detection * a) / all;
  }
}

}  // namespace fadeout::individuals::imperial

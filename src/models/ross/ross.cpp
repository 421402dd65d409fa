#include "compartments/compartment_system.hpp"
#include "models/ross/dynamics.hpp"

namespace fadeout {
namespace {

// clang-format off
constexpr Parameter mosquitoes_per_person{"mosquitoes_per_person",
    "a: different mosquitoes per person in a month", "", Kind::rate, 0, 1e9};
constexpr Parameter biting_fraction{"biting_fraction",
    "b: share of mosquitoes that bite a person", "", Kind::rate, 0, 1, 1.0 / 4};
constexpr Parameter maturing_fraction{"maturing_fraction",
    "s: share that live until the parasites mature", "", Kind::rate, 0, 1, 1.0 / 3};
constexpr Parameter infectious_fraction{"infectious_fraction",
    "i: share of cases that infect mosquitoes", "", Kind::rate, 0, 1, 1.0 / 4};
constexpr Parameter monthly_recovery{"monthly_recovery",
    "r: share of cases that recover", "per month", Kind::rate, 0, 1, 0.2};
// clang-format on

constexpr std::array parameters{&mosquitoes_per_person, &biting_fraction,  &maturing_fraction,
                                &infectious_fraction,   &monthly_recovery, &keys::exposure_cv};

constexpr std::array transmission{&mosquitoes_per_person};

constexpr std::array lacks{
    Lack{{Capability::treatment_by_age, Capability::protection, Capability::suppression,
          Capability::survival_cuts, Capability::places, Capability::reactive_interventions},
         "it goes by monthly steps; use a daily model, such as \"macdonald\" or \"garki\""}};

struct RossReader {
  using Dynamics = Ross;

  static void constants(const Inputs& /*in*/, Plan<Dynamics>& plan) { plan.detection = {0, 1}; }

  static Dynamics::Rates rates(const Inputs& in, const Control& control) {
    const double k = per_mosquito(in) * in.need(mosquitoes_per_person) * control.on_capacity(0, 0);
    if (k > 1) {
      in.fail(mosquitoes_per_person,
              fmt::format("the monthly chance of infection b^2 s i a reaches {:.4g}; a probability "
                          "is at most 1",
                          k));
    }
    return {k, in[monthly_recovery]};
  }

  /// Gives every day of a month the mean of that month's rates, since a month is one step.
  static void arrange(Plan<Dynamics>& plan) {
    for (std::vector<Dynamics::Rates>* days : {&plan.rates, &plan.cycle}) {
      for (auto first = days->begin(); days->end() - first >= Dynamics::step_days;
           first += Dynamics::step_days) {
        Dynamics::Rates mean = *first;
        for (const Dynamics::Rates& day : std::span(first, Dynamics::step_days)) {
          mean.transmission += (day.transmission - first->transmission) / Dynamics::step_days;
          mean.recovery += (day.recovery - first->recovery) / Dynamics::step_days;
        }
        std::fill_n(first, Dynamics::step_days, mean);
      }
    }
  }

  static double limit(const Dynamics::Rates& rates) {
    return rates.transmission > rates.recovery ? 1 - rates.recovery / rates.transmission : 0;
  }

  static double clearance_rate(const Dynamics::Rates& rates) {
    return rates.recovery / Dynamics::step_days;
  }

  static std::vector<Fact> facts(const Inputs& in, const Plan<Dynamics>& plan) {
    const Fact threshold{"threshold of mosquitoes per person",
                         in[monthly_recovery] / (per_mosquito(in) * plan.exposure_gain())};
    if (plan.exposure_cv > 0) return {threshold};
    return {{"limit of prevalence", limit(plan.cycle[0])}, threshold};
  }

 private:
  static double per_mosquito(const Inputs& in) {
    return in[biting_fraction] * in[biting_fraction] * in[maturing_fraction] *
           in[infectious_fraction];
  }
};

}  // namespace

Model ross_model() {
  return compartment_model<RossReader>(
      {"ross", parameters, {}, keys::interventions, transmission, {}, lacks});
}

}  // namespace fadeout

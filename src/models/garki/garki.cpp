#include "compartments/compartment_system.hpp"
#include "models/garki/dynamics.hpp"

namespace fadeout {
namespace {

using keys::man_biting_habit;
using keys::mosquito_density;
using keys::mosquito_survival;

// clang-format off
constexpr Parameter vectorial_capacity{"vectorial_capacity",
    "C: infectious bites that would come from one day's bites on an infectious person", "per day", Kind::rate, 0, 1e9};
constexpr Parameter susceptibility{"susceptibility",
    "g: chance of infection, given an infectious bite within contact_window_days", "", Kind::rate, 0, 1, 0.097};
constexpr Parameter infectivity_loss_rate{"infectivity_loss_rate",
    "a1: chance that a case stops infecting mosquitoes", "per day", Kind::rate, 0, 1, 0.002};
constexpr Parameter immunity_rate{"immunity_rate",
    "a2: chance that a positive who no longer infects mosquitoes becomes immune", "per day", Kind::rate, 0, 1, 0.00019};
constexpr Parameter recovery_rate{"recovery_rate",
    "r1: recovery of the non-immune from a single infection", "per day", Kind::rate, 0, 1, 0.0023};
constexpr Parameter immune_recovery_ratio{"immune_recovery_ratio",
    "r2 / r1: how much faster the immune recover", "", Kind::rate, 0, 1e6, 10};
constexpr Parameter death_rate{"death_rate",
    "d: chance of dying; a newborn replaces each death", "per day", Kind::rate, 0, 1, 0.0001};
constexpr Parameter incubation_days{"incubation_days",
    "N: incubation in a person", "days", Kind::whole, 0, 365, 15};
constexpr Parameter extrinsic_days{"extrinsic_days",
    "n: time that the parasite takes to develop in the mosquito", "days", Kind::whole, 0, 365, 10};
constexpr Parameter detect_infectious{"detect_infectious",
    "q1: chance that a survey finds an infectious person positive", "", Kind::real, 0, 1, 1};
constexpr Parameter detect_positive{"detect_positive",
    "q2: chance that a survey finds any other non-immune positive", "", Kind::real, 0, 1, 1};
constexpr Parameter detect_immune{"detect_immune",
    "q3: chance that a survey finds an immune positive", "", Kind::real, 0, 1, 0.7};
constexpr Parameter contact_window_days{"contact_window_days",
    "w: infectious bites within this time count as one", "days", Kind::real, 0.01, 365, 5};
constexpr Parameter species_extrinsic_days{"extrinsic_days",
    "n for this species' capacity; omitted: that of [parameters]", "days", Kind::rate, 0, 365};
// clang-format on

constexpr std::array parameters{&vectorial_capacity,  &susceptibility,    &infectivity_loss_rate,
                                &immunity_rate,       &recovery_rate,     &immune_recovery_ratio,
                                &death_rate,          &incubation_days,   &extrinsic_days,
                                &detect_infectious,   &detect_positive,   &detect_immune,
                                &contact_window_days, &mosquito_survival, &keys::exposure_cv};
constexpr std::array species_parameters{&mosquito_density, &man_biting_habit, &mosquito_survival,
                                        &species_extrinsic_days};

constexpr std::array transmission{&vectorial_capacity, &mosquito_density};

struct GarkiReader {
  using Dynamics = Garki;

  static void constants(const Inputs& in, Plan<Dynamics>& plan) {
    plan.lag = in.whole(extrinsic_days);
    plan.incubation = in.whole(incubation_days);
    plan.detection = {0, 0, 0, 0, in[detect_infectious], in[detect_positive], in[detect_immune]};
    plan.mean_age = in[death_rate] > 0 ? 1 / in[death_rate] : unbounded;
  }

  static Dynamics::Rates rates(const Inputs& in, const Control& control) {
    const double window = in[contact_window_days];
    const double recovery = in[recovery_rate];
    const Dynamics::Rates rates{window * capacity(in, control),
                                in[susceptibility] / window,
                                in[infectivity_loss_rate],
                                in[immunity_rate],
                                recovery,
                                recovery * in[immune_recovery_ratio],
                                in[death_rate]};
    const auto check = [&](double transitions, const Parameter& key, std::string_view state) {
      if (transitions + rates.death <= 1) return;
      in.fail(key,
              fmt::format("with death, the daily chances of {} add up to {:.4g}; a probability "
                          "is at most 1",
                          state, transitions + rates.death));
    };
    if (rates.max_inoculation + rates.death > 1) {
      check(Dynamics::inoculation(rates, 1), susceptibility, "a negative person");
      if (in[keys::exposure_cv] > 0)
        check(rates.max_inoculation, susceptibility, "a negative person");
    }
    check(rates.infectivity_loss, infectivity_loss_rate, "an infectious person");
    check(rates.immunity + rates.recovery, recovery_rate, "a positive person");
    check(rates.immune_recovery, recovery_rate, "an immune positive person");
    return rates;
  }

  /// Delays the contacts by n days, since inoculations on day t result from the vectorial capacity
  /// on day t - n. Before day 0 the capacity is that of the burn-in's cycle. It also sets the mean
  /// age from the cycle's mean death rate.
  static void arrange(Plan<Dynamics>& plan) {
    const auto lag = static_cast<std::size_t>(plan.lag);
    const std::size_t length = plan.cycle.size();
    std::vector<double> cycle(length);
    for (std::size_t day = 0; day < length; ++day)
      cycle[(day + lag) % length] = plan.cycle[day].contacts;
    for (std::size_t day = plan.rates.size(); day-- > 0;) {
      plan.rates[day].contacts = day >= lag ? plan.rates[day - lag].contacts : cycle[day % length];
    }
    double death = 0;
    for (std::size_t day = 0; day < length; ++day) {
      plan.cycle[day].contacts = cycle[day];
      death += plan.cycle[day].death;
    }
    if (death > 0) plan.mean_age = static_cast<double>(length) / death;
  }

  static double clearance_rate(const Dynamics::Rates& rates) {
    return std::min(rates.infectivity_loss, rates.recovery) + rates.death;
  }

  static std::vector<Fact> facts(const Inputs& in, const Plan<Dynamics>& plan) {
    const double window = in[contact_window_days];
    double contacts = 0;
    for (const Dynamics::Rates& rates : plan.cycle) contacts += rates.contacts;
    const Dynamics::Rates& first = plan.cycle[0];
    return {{"critical vectorial capacity",
             (first.infectivity_loss + first.death) /
                 (first.max_inoculation * window * plan.exposure_gain())},
            {"mean vectorial capacity before interventions",
             contacts / (window * static_cast<double>(plan.cycle.size()))}};
  }

 private:
  static double capacity(const Inputs& in, const Control& control) {
    const auto survival = [&](const Inputs& owner) {
      if (owner[mosquito_survival] == 1) owner.fail(mosquito_survival, "expected less than 1");
      return owner.need(mosquito_survival, "; capacity from species, or a survival_cut, needs it");
    };
    if (in.scenario().vectors.empty()) {
      return in.need(vectorial_capacity,
                     "; give it under [parameters], in every season, as a [[series]], or through "
                     "[[vector]] species") *
             control.on_capacity(control.survival < 1 ? survival(in) : 0, in[extrinsic_days]);
    }
    if (in.has(vectorial_capacity)) {
      in.fail(vectorial_capacity, "the [[vector]] species set it too; keep one way");
    }
    double sum = 0;
    for (const Section& section : in.scenario().vectors) {
      const Inputs species = in.of(section);
      const double p = survival(species);
      const double n = species.has(species_extrinsic_days) ? species[species_extrinsic_days]
                                                           : in[extrinsic_days];
      sum += capacity_of(species.need(mosquito_density), species.need(man_biting_habit), p, n) *
             control.on_capacity(p, n);
    }
    return sum;
  }
};

}  // namespace

Model garki_model() {
  // An immune case is found with a chance such as 0.7, so prevalence moves in tenths of a person.
  return compartment_model<GarkiReader>(
      {"garki", parameters, species_parameters, keys::interventions, transmission}, 10);
}

}  // namespace fadeout

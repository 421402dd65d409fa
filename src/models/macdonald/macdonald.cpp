#include "compartments/compartment_system.hpp"
#include "models/macdonald/dynamics.hpp"

namespace fadeout {
namespace {

using keys::man_biting_habit;
using keys::mosquito_density;
using keys::mosquito_survival;

// clang-format off
constexpr Parameter reproduction_rate{"reproduction_rate",
    "R0, which Macdonald calls z0: new cases from one case where nobody else is infected", "", Kind::rate, 0, 1e9};
constexpr Parameter stability_index{"stability_index",
    "s: bites on people in a mosquito's life", "", Kind::rate, 0, 1e9, 1};
constexpr Parameter recovery_rate{"recovery_rate",
    "r: chance of recovering from a single infection", "per day", Kind::rate, 0, 1, 0.005};
constexpr Parameter incubation_days{"incubation_days",
    "i: time from a case to the cases that it causes, in mosquito and person together", "days", Kind::whole, 0, 3650, 30};
constexpr Parameter infective_fraction{"infective_fraction",
    "b: share of bites with sporozoites that infect", "", Kind::rate, 0, 1};
constexpr Parameter extrinsic_days{"extrinsic_days",
    "n: time that the parasite takes to develop in the mosquito", "days", Kind::rate, 0, 365};
constexpr Parameter mean_age{"mean_age",
    "mean age of people, which matters only for treatment by age", "years", Kind::real, 1, 100, 27};
constexpr Parameter superinfection{"superinfection",
    "1: new infections delay recovery; 0: they do not", "", Kind::whole, 0, 1, 1};
// clang-format on

constexpr std::array parameters{&reproduction_rate, &stability_index,    &recovery_rate,
                                &incubation_days,   &man_biting_habit,   &mosquito_survival,
                                &mosquito_density,  &infective_fraction, &extrinsic_days,
                                &keys::exposure_cv, &mean_age,           &superinfection};

constexpr std::array transmission{&reproduction_rate, &mosquito_density};

struct MacdonaldReader {
  using Dynamics = Macdonald;

  static void constants(const Inputs& in, Plan<Dynamics>& plan) {
    plan.lag = in.whole(incubation_days);
    plan.detection = {0, 1};
    plan.mean_age = in[mean_age] * days_per_year;
  }

  static Dynamics::Rates rates(const Inputs& in, const Control& control) {
    const double p = in[mosquito_survival];
    if (p == 1) in.fail(mosquito_survival, "expected less than 1");
    if (control.survival < 1) {
      for (const Parameter* key : {&mosquito_survival, &extrinsic_days}) {
        static_cast<void>(in.need(*key, " from [parameters]; a survival_cut acts through it"));
      }
    }
    const Dynamics::Rates rates{reproduction(in) * control.on_capacity(p, in[extrinsic_days]),
                                stability(in) * control.on_stability(p), in[recovery_rate],
                                in[superinfection]};
    if (const double most = Dynamics::inoculation(rates, 1); !(most <= 1)) {
      in.fail(
          in.has(reproduction_rate) ? reproduction_rate : mosquito_density,
          fmt::format("with recovery_rate = {} and a stability index of {:.4g}, the daily chance "
                      "of infection R0 r / (1 + s) reaches {:.4g}; a probability is at most 1",
                      rates.recovery, rates.stability, most));
    }
    return rates;
  }

  /// Returns the equilibrium prevalence at constant rates: (z0 - 1) / s, held between 0 and 1 (Eq.
  /// 7). Without superinfection it is (z0 - 1) / (z0 + s).
  static double limit(const Dynamics::Rates& rates) {
    if (rates.reproduction <= 1) return 0;
    if (rates.superinfection == 0)
      return (rates.reproduction - 1) / (rates.reproduction + rates.stability);
    return rates.reproduction - 1 < rates.stability ? (rates.reproduction - 1) / rates.stability
                                                    : 1;
  }

  static double clearance_rate(const Dynamics::Rates& rates) { return rates.recovery; }

  static std::vector<Fact> facts(const Inputs& /*in*/, const Plan<Dynamics>& plan) {
    const Dynamics::Rates& rates = plan.cycle[0];
    const Fact last = plan.exposure_cv > 0
                          ? Fact{"reproduction rate with unequal exposure",
                                 rates.reproduction * plan.exposure_gain()}
                          : Fact{"limit of prevalence at those rates", limit(rates)};
    return {{"reproduction rate on day 0", rates.reproduction},
            {"stability index on day 0", rates.stability},
            last};
  }

 private:
  static double stability(const Inputs& in) {
    if (!in.has(man_biting_habit) && (in.has(stability_index) || !in.has(mosquito_survival))) {
      return in[stability_index];
    }
    if (in.has(stability_index)) {
      in.fail(stability_index, "man_biting_habit and mosquito_survival set it too; keep one way");
    }
    constexpr std::string_view why =
        "; the stability index is man_biting_habit / -ln mosquito_survival";
    return stability_of(in.need(man_biting_habit, why), in.need(mosquito_survival, why));
  }

  /// Returns z0 as the scenario gives it, or computes it from the mosquito's parameters (Eq. 1).
  static double reproduction(const Inputs& in) {
    if (!in.has(mosquito_density)) {
      const double given = in.need(reproduction_rate,
                                   "; give it under [parameters] or in every season, or give "
                                   "mosquito_density and the other terms of its formula");
      if (in.has(infective_fraction)) {
        in.fail(infective_fraction, "reproduction_rate already includes it; keep one way");
      }
      return given;
    }
    if (in.has(reproduction_rate)) {
      in.fail(reproduction_rate, "mosquito_density sets it too; keep one way");
    }
    if (in[recovery_rate] == 0)
      in.fail(recovery_rate, "the reproduction rate from mosquito_density divides by it");
    constexpr std::string_view why = "; the reproduction rate from mosquito_density needs it";
    return capacity_of(in[mosquito_density], in.need(man_biting_habit, why),
                       in.need(mosquito_survival, why), in.need(extrinsic_days, why)) *
           in.need(infective_fraction, why) / in[recovery_rate];
  }
};

}  // namespace

Model macdonald_model() {
  return compartment_model<MacdonaldReader>(
      {"macdonald", parameters, {}, keys::interventions, transmission});
}

}  // namespace fadeout

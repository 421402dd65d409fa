#include "methods/calibration/calibrator.hpp"

#include <algorithm>
#include <numeric>

#include "methods/calibration/factor.hpp"
#include "methods/calibration/place_factors.hpp"
#include "scenario/places.hpp"
#include "simulation/inputs.hpp"
#include "simulation/keys.hpp"
#include "simulation/timeline.hpp"

namespace fadeout {

void apply_factors(const Scenario& scenario, std::span<const double> factors,
                   std::span<double> values) {
  values[scenario.transmission.first_slot] = factors.front();
  set_factors(scenario, factors.subspan(1), values);
}

Calibration completed(const Scenario& scenario, Values values, Calibration found) {
  const std::size_t surveys = most_targets(scenario);
  found.fit.resize(surveys > 0 ? 1 + surveys : 0, unset);
  if (!scenario.calibrates_each_place()) return found;
  // The region's factor is the mean over its people.
  const std::vector<double> people = place_populations(scenario, values);
  std::vector<double>& factors = found.factors;
  factors.insert(factors.begin(),
                 std::inner_product(people.begin(), people.end(), factors.begin(), 0.0) /
                     std::accumulate(people.begin(), people.end(), 0.0));
  return found;
}

Calibration Calibrator::calibrate(Values values) {
  if (calibrates_by_simulation(scenario_)) {
    CalibrationRuns runs(scenario_, values, stop_);
    return completed(
        scenario_, values,
        calibrate_by_simulation(scenario_, values, [&](const FactorTrial& trial, Range wanted) {
          return runs.simulate(trial, wanted.first);
        }));
  }
  Calibration found{scenario_.calibrates_each_place() ? find_by_place(values)
                                                      : std::vector{find(values)}};
  if (scenario_.calibration.table.exists()) {
    found.fit = predictor_.fitted(found.factors);
    // Simulated predictions all use the same runs, which tell nothing of their error.
    found.fit.insert(found.fit.begin(), predictor_.is_simulated() ? unset : 0);
  }
  return completed(scenario_, values, std::move(found));
}

std::vector<double> Calibrator::find_by_place(Values values) {
  const std::size_t places = scenario_.places.size();
  PlaceTargets targets{Observed(scenario_, values, days_per_year).wanted()};
  if (std::ranges::none_of(targets.prevalence, is_set)) return std::vector<double>(places, 1);
  predictor_.choose(values);
  LinkMaker(scenario_).make(values, targets.links);
  targets.scale = mean_movement_scale(scenario_, values);
  targets.are_assumed = !predictor_.observed().is_dated();
  bool is_first = true;
  const auto prevalence = [&](std::span<const double> factors,
                              double precision) -> std::optional<std::vector<double>> {
    try {
      std::vector<double> found =
          predictor_.prevalence_by_place(factors, targets.prevalence, precision);
      is_first = false;
      return found;
    } catch (const InputError&) {
      if (is_first) throw;
      return std::nullopt;
    }
  };
  auto [factors, reached] = find_place_factors(
      prevalence, targets, scenario_.kernel == Kernel::deterministic ? 1e-8 : 1e-6);
  // A place that imports too much keeps its neighbours from their targets, so it is named first.
  for (const bool without_transmission : {true, false}) {
    for (std::size_t place = 0; place < places; ++place) {
      if ((factors[place] == 0) == without_transmission)
        check_place(values, place, factors[place], reached[place]);
    }
  }
  return factors;
}

void Calibrator::check_place(Values values, std::size_t place, double factor,
                             double prevalence) const {
  const Place& own = scenario_.places[place];
  const double target = predictor_.observed().wanted()[place];
  if (!(std::abs(prevalence - target) > 1e-3 * target + 1e-9)) return;
  if (factor == 0 && prevalence > target) {
    reject_target(
        scenario_, values, place, target,
        fmt::format(
            "this is below what its imports alone would give '{}', which is {} with no "
            "transmission there{}; raise it, or lower the movement or the prevalence where its "
            "residents go",
            own.name, rounded_text(prevalence),
            predictor_.observed().is_dated() ? ", counting the cases that are left from its start"
                                             : ""));
  }
  reject_target(
      scenario_, values, place, target,
      fmt::format(
          "no level of transmission was found that gives this in '{}'; the nearest gives {}",
          own.name, rounded_text(prevalence)));
}

double Calibrator::find(Values values) {
  const Inputs in(scenario_, scenario_.calibration, values);
  predictor_.choose(values);
  const double target = predictor_.observed().wanted()[0];
  const auto fail = [&](const std::string& why) {
    reject_target(scenario_, values, 0, target, why);
  };
  const auto prevalence = [&](double factor) -> std::optional<double> {
    try {
      return predictor_.prevalence(factor);
    } catch (const InputError&) {
      if (factor == 0) throw;
      return std::nullopt;
    }
  };
  // A survey that found nobody positive is ordinary near elimination.
  if (target == 0 && prevalence(0) == 0) return 0;
  const auto [factor, lowest, highest] =
      find_factor(prevalence, target, predictor_.is_simulated() ? 1e-3 : 1e-8);
  const double allowed_miss = (predictor_.is_simulated() ? 0.2 : 0.01) * std::max(target, 0.01);
  if (factor && std::min(target - lowest, highest - target) <= allowed_miss) return *factor;
  const std::string what =
      in.has(keys::target_day) ? fmt::format("prevalence on day {}", in.whole(keys::target_day))
      : scenario_.calibration.table.exists() ? "their mean"
                                             : "the mean prevalence at equilibrium";
  if (factor) {
    fail(fmt::format(
        "no level of transmission gives this; with these parameters {} jumps from {} to {}", what,
        rounded_text(lowest), rounded_text(highest)));
  }
  if (highest - lowest < 1e-9) {
    fail(fmt::format("no level of transmission gives this; {} is {} whatever the level", what,
                     rounded_text(lowest)));
  }
  reject_target(
      scenario_, values, 0, target,
      fmt::format(
          "no level of transmission gives this; in this model {} can be above {} and below {}",
          what, rounded_text(lowest), rounded_text(highest)));
}

}  // namespace fadeout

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

void apply_factors(const Scenario& scenario, const Factors& factors, std::vector<double>& values) {
  const std::size_t slot = scenario.transmission.first_slot;
  values[slot] = factors.front();
  for (std::size_t i = 1; i < factors.size(); ++i)
    values[scenario.places[i - 1].slot_for(slot)] = factors[i];
}

Factors with_factor_of_region(const Scenario& scenario, Values values, std::vector<double> found) {
  if (!scenario.calibrates_each_place()) return found;
  // The region's factor is the mean over its people.
  const std::vector<double> people = place_populations(scenario, values);
  found.insert(found.begin(), std::inner_product(people.begin(), people.end(), found.begin(), 0.0) /
                                  std::accumulate(people.begin(), people.end(), 0.0));
  return found;
}

Factors Calibrator::calibrate(Values values) {
  std::vector<double> found;
  if (calibrates_by_simulation(scenario_)) {
    CalibrationRuns runs(scenario_, values, stop_);
    found = factors_by_simulation(scenario_, values,
                                  [&](std::span<const double> factors, Range wanted) {
                                    return runs.prevalence(factors, wanted.first);
                                  });
  } else {
    found = scenario_.calibrates_each_place() ? find_by_place(values) : Factors{find(values)};
  }
  return with_factor_of_region(scenario_, values, std::move(found));
}

Factors Calibrator::find_by_place(Values values) {
  const std::size_t places = scenario_.places.size();
  PlaceTargets targets;
  for (std::size_t place = 0; place < places; ++place) {
    targets.prevalence.push_back(
        place_value(scenario_, values, place, scenario_.calibration.first_slot));
  }
  if (std::ranges::none_of(targets.prevalence, is_set)) return Factors(places, 1);
  predictor_.choose(values);
  LinkMaker(scenario_).make(values, targets.links);
  targets.scale = mean_movement_scale(scenario_, values);
  targets.are_assumed = !is_set(scenario_.calibration.given(values, keys::target_day));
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
  const std::size_t shared = scenario_.calibration.first_slot;
  const Place& own = scenario_.places[place];
  const double target = place_value(scenario_, values, place, shared);
  if (!(std::abs(prevalence - target) > 1e-3 * target + 1e-9)) return;
  const Slot& key =
      scenario_.slots[is_set(values[own.slot_for(shared)]) ? own.slot_for(shared) : shared];
  if (factor == 0 && prevalence > target) {
    reject(key.where,
           "{} = {}: this is below what its imports alone would give '{}', which is {} with no "
           "transmission there{}; raise it, or lower the movement or the prevalence where its "
           "residents go",
           key.key, number_text(target), own.name, rounded_text(prevalence),
           is_set(scenario_.calibration.given(values, keys::target_day))
               ? ", counting the cases that are left from its start"
               : "");
  }
  reject(
      key.where,
      "{} = {}: no level of transmission was found that gives this in '{}'; the nearest gives {}",
      key.key, number_text(target), own.name, rounded_text(prevalence));
}

double Calibrator::find(Values values) {
  const Inputs in(scenario_, scenario_.calibration, values);
  const double target = in.need(keys::target_prevalence);
  predictor_.choose(values);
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
  const std::string what = in.has(keys::target_day)
                               ? fmt::format("prevalence on day {}", in.whole(keys::target_day))
                               : "the mean prevalence at equilibrium";
  if (factor) {
    in.fail(keys::target_prevalence,
            fmt::format(
                "no level of transmission gives this; with these parameters {} jumps from {} to {}",
                what, rounded_text(lowest), rounded_text(highest)));
  }
  if (highest - lowest < 1e-9) {
    in.fail(keys::target_prevalence,
            fmt::format("no level of transmission gives this; {} is {} whatever the level", what,
                        rounded_text(lowest)));
  }
  in.fail(keys::target_prevalence,
          fmt::format(
              "no level of transmission gives this; in this model {} can be above {} and below {}",
              what, rounded_text(lowest), rounded_text(highest)));
}

}  // namespace fadeout

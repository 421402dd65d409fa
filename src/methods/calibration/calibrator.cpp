#include "methods/calibration/calibrator.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "methods/calibration/factor.hpp"
#include "methods/calibration/place_factors.hpp"
#include "scenario/places.hpp"
#include "simulation/inputs.hpp"
#include "simulation/keys.hpp"
#include "simulation/timeline.hpp"

namespace fadeout {

std::optional<FactorCache::Factors> FactorCache::find(const Key& key) const {
  const std::lock_guard lock(mutex_);
  const auto found = factors_.find(key);
  return found == factors_.end() ? std::nullopt : std::optional(found->second);
}

void FactorCache::store(Key key, const Factors& factors) {
  constexpr std::size_t max_bytes = 1 << 25;
  const std::lock_guard lock(mutex_);
  if (factors_.size() * (120 + 8 * factors.size()) >= max_bytes) factors_.clear();
  factors_.emplace(std::move(key), factors);
}

void Calibrator::apply(std::size_t strategy, std::vector<double>& values) {
  if (!scenario_.calibrates()) return;
  const std::vector<double> reference = under_first_strategy(strategy, values);
  FactorCache::Key key = key_of(reference);
  std::optional<FactorCache::Factors> factors = cache_.find(key);
  if (!factors) {
    if (calibrates_by_simulation(scenario_)) {
      factors = factors_by_simulation(scenario_, reference, stop_);
    } else if (scenario_.calibrates_each_place()) {
      factors = find_by_place(reference);
    } else {
      factors = FactorCache::Factors{find(reference)};
    }
    if (scenario_.calibrates_each_place()) {
      // The region's factor is the mean over its people.
      const std::vector<double> people = place_populations(scenario_, reference);
      factors->insert(factors->begin(),
                      std::inner_product(people.begin(), people.end(), factors->begin(), 0.0) /
                          std::accumulate(people.begin(), people.end(), 0.0));
    }
    cache_.store(std::move(key), *factors);
  }
  const std::size_t slot = scenario_.transmission.first_slot;
  values[slot] = factors->front();
  for (std::size_t i = 1; i < factors->size(); ++i)
    values[scenario_.places[i - 1].slot_for(slot)] = (*factors)[i];
}

std::vector<double> Calibrator::under_first_strategy(std::size_t strategy, Values values) const {
  std::vector<double> reference(values.begin(), values.end());
  if (strategy == 0) return reference;
  for (const auto& [slot, value] : scenario_.strategies[strategy].values)
    reference[slot] = scenario_.values[slot];
  for (const auto& [slot, value] : scenario_.strategies[0].values) reference[slot] = value;
  // A strategy may have a target of its own.
  for (std::size_t slot = 0; slot < values.size(); ++slot) {
    if (scenario_.calibration.holds(scenario_.shared_slot(slot))) reference[slot] = values[slot];
  }
  return reference;
}

FactorCache::Key Calibrator::key_of(Values values) const {
  const double day = scenario_.calibration.given(values, keys::target_day);
  const bool is_simulated = calibrates_by_simulation(scenario_);
  std::vector<const Section*> unused;
  FactorCache::Key key;
  // The equilibrium is that of a large community without interventions. In a region, and in a
  // simulation, the number of people matters.
  if (!is_set(day)) unused.push_back(&scenario_.initial);
  if (!is_set(day) && scenario_.places.empty() && !is_simulated) unused.push_back(&scenario_.top);
  for (const Intervention& one : scenario_.interventions) {
    const auto is_later = [&] {
      const std::size_t start = one.slot(keys::start).value();
      return !scenario_.is_set_by_a_place(start) &&
             (one.on.empty() ? one.get(values, keys::start) : one.on[0]) > day;
    };
    const bool is_unused = !is_set(day) || (is_simulated && is_later());
    key.push_back(is_unused ? 1 : 0);
    if (!is_unused) continue;
    unused.push_back(&one);
    for (const Section& species : one.by_species) unused.push_back(&species);
  }
  for (std::size_t slot = 0; slot < values.size(); ++slot) {
    const auto holds_it = [&](const Section* section) {
      return section->holds(scenario_.shared_slot(slot));
    };
    const auto bits = std::bit_cast<std::uint64_t>(values[slot]);
    if (bits == std::bit_cast<std::uint64_t>(scenario_.values[slot]) ||
        is_cost(scenario_.slots[slot].parameter))
      continue;
    if (std::ranges::none_of(unused, holds_it)) key.insert(key.end(), {slot, bits});
  }
  return key;
}

FactorCache::Factors Calibrator::find_by_place(Values values) {
  const std::size_t places = scenario_.places.size();
  PlaceTargets targets;
  for (std::size_t place = 0; place < places; ++place) {
    targets.prevalence.push_back(
        place_value(scenario_, values, place, scenario_.calibration.first_slot));
  }
  if (std::ranges::none_of(targets.prevalence, is_set)) return FactorCache::Factors(places, 1);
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

#include "methods/calibration/calibrator.hpp"

#include <algorithm>
#include <bit>

#include "methods/calibration/factor.hpp"
#include "simulation/inputs.hpp"

namespace fadeout {

std::optional<double> FactorCache::find(const Key& key) const {
  const std::lock_guard lock(mutex_);
  const auto found = factors_.find(key);
  return found == factors_.end() ? std::nullopt : std::optional(found->second);
}

void FactorCache::store(Key key, double factor) {
  constexpr std::size_t max_entries = 1 << 18;
  const std::lock_guard lock(mutex_);
  if (factors_.size() == max_entries) factors_.clear();
  factors_.emplace(std::move(key), factor);
}

void Calibrator::apply(std::size_t strategy, std::vector<double>& values) {
  if (!scenario_.calibrates()) return;
  const std::vector<double> reference = under_first_strategy(strategy, values);
  FactorCache::Key key = key_of(reference);
  std::optional<double> factor = cache_.find(key);
  if (!factor) cache_.store(std::move(key), factor.emplace(find(reference)));
  values[scenario_.transmission.first_slot] = *factor;
}

std::vector<double> Calibrator::under_first_strategy(std::size_t strategy, Values values) const {
  std::vector<double> reference(values.begin(), values.end());
  if (strategy == 0) return reference;
  for (const auto& [slot, value] : scenario_.strategies[strategy].values)
    reference[slot] = scenario_.values[slot];
  for (const auto& [slot, value] : scenario_.strategies[0].values) reference[slot] = value;
  // A strategy may have a target of its own.
  const Section& target = scenario_.calibration;
  std::ranges::copy(values.subspan(target.first_slot, target.parameters.size()),
                    &reference[target.first_slot]);
  return reference;
}

FactorCache::Key Calibrator::key_of(Values values) const {
  const bool is_of_day = is_set(scenario_.calibration.given(values, keys::target_day));
  FactorCache::Key key;
  for (std::size_t slot = 0; slot < values.size(); ++slot) {
    const auto holds_it = [&](const Section& section) { return section.holds(slot); };
    const auto bits = std::bit_cast<std::uint64_t>(values[slot]);
    if (bits == std::bit_cast<std::uint64_t>(scenario_.values[slot])) continue;
    // The equilibrium is that of a large community without interventions.
    if (is_of_day || !(holds_it(scenario_.top) || holds_it(scenario_.initial) ||
                       std::ranges::any_of(scenario_.interventions, holds_it))) {
      key.insert(key.end(), {slot, bits});
    }
  }
  return key;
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

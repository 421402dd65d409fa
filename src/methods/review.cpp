#include "methods/review.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "simulation/review.hpp"

namespace fadeout {
namespace {

using Setting = std::vector<double>;

/// A low, a middle and a high value that a key takes in the study.
struct Spread {
  std::size_t slot;
  std::array<double, 3> values;
};

Spread spread_of(std::size_t slot, std::vector<double> values, double tail) {
  Spread spread{slot};
  for (std::size_t i = 0; const double level : {tail, 0.5, 1 - tail}) {
    const auto nth = values.begin() + std::lround(level * static_cast<double>(values.size() - 1));
    std::ranges::nth_element(values, nth);
    spread.values[i++] = *nth;
  }
  return spread;
}

/// Returns the grid's keys with their ends, and the uncertain keys without their outermost draws.
std::vector<Spread> spreads_of(const Scenario& scenario, const Design& design, double tail) {
  std::vector<Spread> all;
  all.reserve(scenario.grid.size() + design.draws().size());
  for (const Axis& axis : scenario.grid) all.push_back(spread_of(axis.slot, axis.values, 0));
  for (std::size_t i = 0; i < design.draws().size(); ++i) {
    all.push_back(spread_of(scenario.uncertainty.factors[i].slot, design.draws()[i], tail));
  }
  return all;
}

Setting with_level(Setting setting, std::span<const Spread> spreads, std::size_t level) {
  for (const Spread& spread : spreads) setting[spread.slot] = spread.values[level];
  return setting;
}

/// Returns up to `count` evenly spaced points of the grid, with the uncertain keys at their
/// medians.
std::vector<Setting> typical_settings(const Design& design, std::span<const Spread> uncertain,
                                      std::size_t count) {
  std::vector<Setting> settings(std::min(count, design.points()));
  for (std::size_t i = 0; i < settings.size(); ++i) {
    design.fill(i == 0 ? 0 : i * (design.points() - 1) / (settings.size() - 1), 0, settings[i]);
    settings[i] = with_level(std::move(settings[i]), uncertain, 1);
  }
  return settings;
}

/// Warns of swept and uncertain keys that change nothing, and of parameters from --set that do not.
void review_effects(const Scenario& scenario, const Design& design, System& system,
                    Remarks& remarks) {
  const std::vector<Spread> spreads = spreads_of(scenario, design, 0);
  std::vector<Setting> settings =
      typical_settings(design, std::span(spreads).subspan(scenario.grid.size()), 12);
  for (std::size_t level = 0; level < 3; ++level)
    settings.push_back(with_level(settings[0], spreads, level));
  for (const auto& [slot, values] : spreads) {
    if (values[0] < values[2]) review_effect(scenario, system, slot, values, settings, remarks);
  }
  for (const Parameter* parameter : scenario.parameters.parameters) {
    const std::size_t slot = scenario.parameters.slot(*parameter).value();
    const double value = scenario.values[slot];
    if (scenario.slots[slot].where.source != "--set" || !(value / 2 > parameter->min)) continue;
    const std::array tried{value, parameter->is_whole() ? value - 1 : value / 2, parameter->min};
    review_effect(scenario, system, slot, tried, settings, remarks);
  }
}

}  // namespace

void review_effect(const Scenario& scenario, System& system, std::size_t slot,
                   std::span<const double> tried, std::span<const Setting> settings,
                   Remarks& remarks) {
  bool is_compared = false;
  for (Setting first : settings) {
    first[slot] = tried[0];
    for (const double value : tried.subspan(1)) {
      Setting other = first;
      other[slot] = value;
      try {
        if (!system.simulates_alike(first, other)) return;
        is_compared = true;
      } catch (const InputError&) {
        // These values are a mixture that the study may never meet, so they show nothing.
      }
    }
  }
  if (!is_compared) return;
  const Slot& key = scenario.slots[slot];
  remarks.doubt(key.key, key.where,
                "{} has no effect: the other keys leave it unused, or it acts after the last day; "
                "`fadeout keys {}` says what each key means",
                key.key, scenario.schema->model);
}

Remarks review_study(const Scenario& scenario, const Design& design, System& system) {
  constexpr std::size_t max_points = 256;
  Remarks remarks = scenario.remarks;
  design.review(remarks);
  const std::vector<Spread> spreads = spreads_of(scenario, design, 0.05);
  const std::vector<Setting> typical =
      typical_settings(design, std::span(spreads).subspan(scenario.grid.size()), max_points);
  for (const Setting& setting : typical) {
    review_start(scenario, setting, remarks);
    try {
      review_setting(scenario, setting, remarks);
    } catch (const InputError&) {
      // The medians of valid samples need not be valid together.
    }
  }
  review_start(scenario, with_level(typical[0], spreads, 0), remarks);
  review_effects(scenario, design, system, remarks);
  return remarks;
}

}  // namespace fadeout

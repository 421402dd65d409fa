#include "scenario/readers.hpp"

namespace fadeout {
namespace {

bool has_value(const Scenario& scenario, std::size_t slot) {
  return is_set(scenario.values[slot]) || scenario.is_varied(slot);
}

void check_required(Scenario& scenario) {
  if (!has_value(scenario, scenario.top.first_slot)) {
    if (scenario.kernel != Kernel::deterministic)
      reject({scenario.source}, "'population' is missing");
    scenario.values[scenario.top.first_slot] = 1000;
  }
  const std::size_t first = scenario.initial.first_slot;
  if (const int ways =
          scenario.equilibrium + has_value(scenario, first) + has_value(scenario, first + 1);
      ways != 1) {
    reject(scenario.initial.where,
           "[initial] gives {} ways to start; expected exactly one of equilibrium = true, "
           "prevalence and cases",
           ways);
  }
  for (const Section& season : scenario.seasons) {
    if (!has_value(scenario, season.first_slot)) {
      reject(season.where, "'days' is missing from season '{}'", season.name);
    }
  }
}

/// Warns of a key that is varied or given by --set, but that every season or a series overrules.
/// Sweeping it would give a flat, puzzling result.
void warn_of_hidden_keys(Scenario& scenario) {
  for (std::size_t slot = 0; slot < scenario.slots.size(); ++slot) {
    if (!scenario.is_varied(slot) && scenario.slots[slot].where.source != "--set") continue;
    const auto sets_it = [&](const Season& season) {
      const auto own = scenario.seasonal_slot(season, slot);
      return own && has_value(scenario, *own);
    };
    const auto replaces_it = [&](const Series& one) {
      return scenario.applies(one) && one.target == slot;
    };
    if (std::ranges::any_of(scenario.series, replaces_it) ||
        (!scenario.seasons.empty() && std::ranges::all_of(scenario.seasons, sets_it))) {
      const Slot& hidden = scenario.slots[slot];
      scenario.remarks.doubt(hidden.key, hidden.where,
                             "{} has no effect, because the seasons or a series set it on every "
                             "day; vary their keys instead",
                             hidden.key);
    }
  }
}

}  // namespace

void check_whole(Scenario& scenario) {
  check_required(scenario);
  warn_of_hidden_keys(scenario);
}

}  // namespace fadeout

#include "scenario/readers.hpp"

namespace fadeout {
namespace {

void check_required(Scenario& scenario) {
  if (!scenario.has_value(scenario.top.first_slot)) {
    if (scenario.kernel != Kernel::deterministic)
      reject({scenario.source}, "'population' is missing");
    scenario.values[scenario.top.first_slot] = 1000;
  }
  const std::size_t first = scenario.initial.first_slot;
  if (scenario.calibrates() && !scenario.has_value(first) && !scenario.has_value(first + 1)) {
    scenario.equilibrium = true;
  }
  if (const int ways =
          scenario.equilibrium + scenario.has_value(first) + scenario.has_value(first + 1);
      ways != 1) {
    reject(scenario.initial.where,
           "[initial] gives {} ways to start; expected exactly one of equilibrium = true, "
           "prevalence and cases",
           ways);
  }
  for (const Section& season : scenario.seasons) {
    if (!scenario.has_value(season.first_slot)) {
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
      return own && scenario.has_value(*own);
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

/// Warns of a key that is varied, although calibration undoes any change in it.
void warn_of_calibrated_keys(Scenario& scenario, std::span<const std::size_t> levels) {
  const std::size_t slot = levels[0];
  const auto sets_it = [&](const Strategy& one) { return one.values.contains(slot); };
  const bool is_solved = scenario.solve && scenario.solve->slot == slot;
  if (levels.size() > 1 || !(scenario.is_varied(slot) || is_solved) ||
      std::ranges::any_of(scenario.strategies, sets_it))
    return;
  const Slot& key = scenario.slots[slot];
  scenario.remarks.doubt(key.key, key.where,
                         "{} has no effect, because [calibrate] scales it to the same prevalence "
                         "whatever it is; vary calibrate.prevalence instead",
                         key.key);
}

void check_calibration(Scenario& scenario) {
  const Section& calibration = scenario.calibration;
  const ParameterTable scaled = scenario.schema->transmission;
  if (scaled.empty())
    reject(calibration.where, "the {} model cannot be calibrated", scenario.schema->model);
  if (!scenario.has_value(calibration.first_slot)) {
    reject(calibration.where,
           "'prevalence' is missing from calibrate; give it there, or name its column under "
           "[points] with {}",
           scenario.remarks.how_to_name("calibrate.prevalence", "NAME"));
  }
  if (const std::size_t slot = scenario.transmission.first_slot; scenario.has_value(slot)) {
    reject(scenario.slots[slot].where,
           "transmission_factor is what [calibrate] finds, so it cannot be set");
  }
  std::vector<std::size_t> levels;
  for (std::size_t slot = 0; slot < scenario.slots.size(); ++slot) {
    const bool is_followed = std::ranges::count(scenario.series, slot, &Series::target) > 0;
    if (std::ranges::count(scaled, scenario.slots[slot].parameter) > 0 &&
        (is_followed || scenario.has_value(slot))) {
      levels.push_back(slot);
    }
  }
  if (!levels.empty()) return warn_of_calibrated_keys(scenario, levels);
  if (scenario.vectors.empty()) scenario.values[scenario.parameters.slot(*scaled[0]).value()] = 1;
}

}  // namespace

void check_whole(Scenario& scenario) {
  check_required(scenario);
  if (scenario.calibrates()) check_calibration(scenario);
  warn_of_hidden_keys(scenario);
}

}  // namespace fadeout

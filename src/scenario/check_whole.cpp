#include "scenario/limits.hpp"
#include "scenario/presets.hpp"
#include "scenario/readers.hpp"

namespace fadeout {
namespace {

void check_community(Scenario& scenario) {
  if (!scenario.has_value(scenario.top.first_slot)) {
    if (scenario.kernel != Kernel::deterministic)
      reject({scenario.source}, "'population' is missing");
    scenario.values[scenario.top.first_slot] = 1000;
  }
  const std::size_t first = scenario.initial.first_slot;
  if (scenario.calibrates() && !scenario.has_value(first) && !scenario.has_value(first + 1)) {
    scenario.equilibrium = true;
  }
  const int ways = scenario.equilibrium + scenario.has_value(first) + scenario.has_value(first + 1);
  if (ways == 0) {
    reject(scenario.initial.where,
           "the scenario does not say how runs start; add [calibrate], or [initial] with exactly "
           "one of equilibrium = true, prevalence and cases");
  }
  if (ways > 1) {
    reject(scenario.initial.where,
           "[initial] gives {} ways to start; expected exactly one of equilibrium = true, "
           "prevalence and cases",
           ways);
  }
}

void check_seasons(const Scenario& scenario) {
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
    if (is_set_on_every_day(scenario, slot)) {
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

/// Gives a level of 1 to the places that have a target and no level of their own to scale.
void check_levels_of_places(Scenario& scenario) {
  const ParameterTable scaled = scenario.schema->transmission;
  const std::size_t level = scenario.parameters.slot(*scaled[0]).value();
  for (std::size_t slot = 0; slot < scenario.shared_slots; ++slot) {
    const auto sets_it = [&](const Series& one) { return !one.place && one.target == slot; };
    if (std::ranges::count(scaled, scenario.slots[slot].parameter) > 0 &&
        ((slot == level ? scenario.has_value(slot) : scenario.has_value_anywhere(slot)) ||
         std::ranges::any_of(scenario.series, sets_it))) {
      return;
    }
  }
  for (std::size_t place = 0; place < scenario.places.size(); ++place) {
    const auto has = [&](std::size_t slot) {
      return scenario.has_value(slot) || scenario.has_value(scenario.places[place].slot_for(slot));
    };
    const auto sets_it = [&](const Series& one) {
      return one.place == place && one.target == level;
    };
    if (has(level) || std::ranges::any_of(scenario.series, sets_it)) continue;
    if (!has(scenario.calibration.first_slot)) {
      reject(scenario.places[place].where,
             "calibrate.prevalence is missing for the place '{}', which has no {} either; fill in "
             "one of the two, with 0 where there is no malaria",
             scenario.places[place].name, scaled[0]->key);
    }
    const std::size_t own = scenario.own_slot(place, level, scenario.places[place].where);
    scenario.values[own] = 1;
  }
}

void check_calibration(Scenario& scenario) {
  const Section& calibration = scenario.calibration;
  const ParameterTable scaled = scenario.schema->transmission;
  if (!scenario.has_value_anywhere(calibration.first_slot)) {
    reject(calibration.where,
           "'prevalence' is missing from calibrate; give it there, or name its column under "
           "[points] with {}",
           scenario.remarks.how_to_name("calibrate.prevalence", "NAME"));
  }
  for (std::size_t slot = 0; slot < scenario.slots.size(); ++slot) {
    const Slot& key = scenario.slots[slot];
    if (key.parameter != &keys::transmission_factor || !scenario.has_value(slot)) continue;
    reject(key.where, "{} is what [calibrate] finds, so it cannot be set", key.key);
  }
  add_factors_of_places(scenario);
  std::vector<std::size_t> levels;
  for (std::size_t slot = 0; slot < scenario.slots.size(); ++slot) {
    const bool is_followed = std::ranges::count(scenario.series, slot, &Series::target) > 0;
    if (std::ranges::count(scaled, scenario.slots[slot].parameter) > 0 &&
        (is_followed || scenario.has_value(slot))) {
      levels.push_back(slot);
    }
  }
  if (scenario.calibrates_each_place()) {
    const auto has_target = [&](const Place& place) {
      return scenario.has_value(calibration.first_slot) ||
             scenario.has_value(place.slot_for(calibration.first_slot));
    };
    if (!levels.empty() && std::ranges::all_of(scenario.places, has_target))
      warn_of_calibrated_keys(scenario, levels);
    return check_levels_of_places(scenario);
  }
  if (!levels.empty()) return warn_of_calibrated_keys(scenario, levels);
  // Species that have their own level of transmission leave none for [parameters].
  if (std::ranges::find_first_of(scenario.schema->vector, scaled) ==
          scenario.schema->vector.end() ||
      scenario.vectors.empty())
    scenario.values[scenario.parameters.slot(*scaled[0]).value()] = 1;
}

}  // namespace

void add_factors_of_places(Scenario& scenario) {
  if (!scenario.calibrates_each_place()) return;
  for (std::size_t place = 0; place < scenario.places.size(); ++place) {
    scenario.own_slot(place, scenario.transmission.first_slot, scenario.calibration.where);
  }
}

bool is_set_on_every_day(const Scenario& scenario, std::size_t slot) {
  const auto sets_it = [&](const Season& season) {
    const auto own = scenario.seasonal_slot(season, slot);
    return own && scenario.has_value(*own);
  };
  const auto replaces_it = [&](const Series& one) {
    return scenario.applies(one) && !one.place && one.target == slot;
  };
  return std::ranges::any_of(scenario.series, replaces_it) ||
         (!scenario.seasons.empty() && std::ranges::all_of(scenario.seasons, sets_it));
}

void check_whole(Scenario& scenario) {
  require_for_tables(scenario);
  (scenario.places.empty() ? check_community : check_places)(scenario);
  check_seasons(scenario);
  if (scenario.calibrates()) check_calibration(scenario);
  if (scenario.has_burden()) check_burden(scenario);
  warn_of_hidden_keys(scenario);
  check_products(scenario);
  for (const auto& check : std::exchange(scenario.last_checks, {})) check(scenario);
}

}  // namespace fadeout

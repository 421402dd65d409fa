// The checks on a whole scenario that concern its places.
#include <algorithm>
#include <cmath>

#include "scenario/places.hpp"
#include "scenario/readers.hpp"

namespace fadeout {
namespace {

bool has_own(const Scenario& scenario, const Place& place, std::size_t slot) {
  return place.slot_for(slot) != slot && scenario.has_value(place.slot_for(slot));
}

void check_populations(Scenario& scenario) {
  const std::size_t slot = scenario.top.first_slot;
  const auto lacking = std::ranges::find_if(
      scenario.places, [&](const Place& place) { return !has_own(scenario, place, slot); });
  if (lacking == scenario.places.end() || scenario.has_value(slot)) return;
  // A large community needs no population, but the sizes of places weigh against each other.
  if (scenario.kernel != Kernel::deterministic || scenario.is_set_by_a_place(slot)) {
    reject(lacking->where, "the place '{}' has no population", lacking->name);
  }
  scenario.values[slot] = 1000;
}

void check_starts(Scenario& scenario) {
  const std::size_t first = scenario.initial.first_slot;
  const int shared_ways = scenario.has_value(first) + scenario.has_value(first + 1);
  if (shared_ways + scenario.equilibrium > 1) {
    reject(scenario.initial.where,
           "[initial] gives more than one way to start; expected one of equilibrium = true, "
           "prevalence and cases");
  }
  bool is_shared_start_used = false;
  for (const Place& place : scenario.places) {
    const int ways = has_own(scenario, place, first) + has_own(scenario, place, first + 1);
    if (ways > 1) {
      reject(place.where, "the place '{}' has both initial.prevalence and initial.cases; keep one",
             place.name);
    }
    is_shared_start_used = is_shared_start_used || ways == 0;
    if (ways + shared_ways > 0 || scenario.equilibrium) continue;
    if (!scenario.calibrates()) {
      reject(place.where,
             "the place '{}' has no start; give it initial.prevalence or initial.cases, or give "
             "[initial] for all such places, as with cases = 0 or equilibrium = true",
             place.name);
    }
    scenario.equilibrium = true;
  }
  if (scenario.equilibrium && !is_shared_start_used) {
    scenario.remarks.doubt(
        "initial.equilibrium", scenario.initial.where,
        "initial.equilibrium has no effect, because every place has a start of its own");
  }
}

void check_gravity(const Scenario& scenario) {
  const Movement& movement = scenario.movement;
  for (const Parameter* key : {&keys::away, &keys::distance_exponent}) {
    const std::size_t slot = movement.slot(*key).value();
    if (movement.is_gravity || !scenario.has_value_anywhere(slot)) continue;
    reject(scenario.slots[slot].where, "{} needs model = \"gravity\"", scenario.slots[slot].key);
  }
  const std::size_t away = movement.slot(keys::away).value();
  for (const Place& place : scenario.places) {
    if (!movement.is_gravity || scenario.has_value(away) || has_own(scenario, place, away))
      continue;
    reject(movement.where,
           "'away' is missing from movement: the share of their time that the residents of '{}' "
           "spend elsewhere",
           place.name);
  }
}

/// Warns of a place far from all others, as a missing or swapped coordinate would put it.
void warn_of_remote_place(Scenario& scenario) {
  const auto median_of = [&](const auto& figure) {
    std::vector<double> all(scenario.places.size());
    std::ranges::transform(scenario.places, all.begin(), figure);
    std::ranges::sort(all);
    return all[all.size() / 2];
  };
  const double north = median_of([](const Place& place) { return place.latitude; });
  const double east = median_of([](const Place& place) { return place.longitude; });
  const auto degrees_away = [&](const Place& place) {
    return std::hypot(place.latitude - north, std::remainder(place.longitude - east, 360));
  };
  const Place& farthest = *std::ranges::max_element(scenario.places, {}, degrees_away);
  if (degrees_away(farthest) < std::max(10.0, 10 * median_of(degrees_away))) return;
  scenario.remarks.doubt(
      farthest.name, farthest.where,
      "'{}' is at latitude {} and longitude {}, far from the other places; check "
      "that these are not missing or swapped",
      farthest.name, farthest.latitude, farthest.longitude);
}

void warn_of_scale(Scenario& scenario) {
  const std::size_t slot = scenario.movement.slot(keys::movement_scale).value();
  const Slot& key = scenario.slots[slot];
  if (is_set(scenario.values[slot]) && is_set_on_every_day(scenario, slot)) {
    scenario.remarks.doubt(
        key.key, key.where,
        "movement.scale has no effect, because the seasons or a series replace it "
        "on every day; multiply their values instead, as a series' own `scale` does");
  }
  for (const Strategy& strategy : scenario.strategies) {
    const auto is_of_movement = [&](const auto& one) {
      return std::ranges::count(keys::movement_keys, scenario.slots[one.first].parameter) > 0;
    };
    if (!scenario.equilibrium || std::ranges::none_of(strategy.values, is_of_movement)) continue;
    scenario.remarks.doubt(
        "initial.equilibrium", strategy.where,
        "strategy '{}' sets the movement, so it starts from an equilibrium of its "
        "own; to compare strategies from one start, give each place its initial.prevalence",
        strategy.name);
  }
}

/// Warns of a shared key that is varied or given by --set, although places replace it.
void warn_of_replaced_key(Scenario& scenario, std::size_t slot) {
  const Slot& key = scenario.slots[slot];
  const auto is_replaced_in = [&](const Strategy& one) {
    return one.values.contains(slot) &&
           !scenario.switches_off_everywhere(slot, one.values.at(slot));
  };
  if (scenario.varied_by(slot) == "a strategy" &&
      std::ranges::none_of(scenario.strategies, is_replaced_in))
    return;
  const auto owner = std::ranges::find_if(scenario.interventions,
                                          [&](const Intervention& one) { return one.holds(slot); });
  const bool is_of_intervention = owner != scenario.interventions.end();
  const Place* example = nullptr;
  bool is_used = false;
  for (std::size_t number = 0; const Place& place : scenario.places) {
    if (is_of_intervention && !owner->acts_in(number++)) continue;
    const auto gives = [&](std::size_t one) {
      const std::size_t own = place.slot_for(one);
      // A value that only some strategies give leaves the shared one in use.
      return own != one && scenario.has_value(own) &&
             (is_set(scenario.values[own]) || scenario.varied_by(own) != "a strategy");
    };
    const std::size_t start = scenario.initial.first_slot;
    const bool is_replaced =
        scenario.initial.holds(slot) ? gives(start) || gives(start + 1) : gives(slot);
    if (is_replaced) example = &place;
    is_used = is_used || !is_replaced;
  }
  if (example == nullptr) return;
  scenario.remarks.doubt(
      key.key, key.where, "{} has no effect {}, such as '{}'{}", key.key,
      is_used ? "in the places that have a value of their own"
              : "because every place has a value of its own",
      example->name,
      scenario.varied_by(slot) == "a strategy" && scenario.switches_off(slot, 0)
          ? fmt::format("; to switch it off everywhere, let the strategy set {}.rounds = 0",
                        owner->name)
          : "");
}

void warn_of_unused_own_keys(Scenario& scenario) {
  std::vector<bool> is_hidden(scenario.shared_slots);
  for (std::size_t slot = 0; slot < is_hidden.size(); ++slot)
    is_hidden[slot] = is_set_on_every_day(scenario, slot);
  std::vector<const Intervention*> owners(scenario.shared_slots);
  for (const Intervention& one : scenario.interventions)
    std::fill_n(&owners[one.first_slot], one.parameters.size(), &one);
  for (std::size_t number = 0; number < scenario.places.size(); ++number) {
    const Place& place = scenario.places[number];
    for (const auto& [shared, own] : place.own_slots) {
      const Slot& key = scenario.slots[own];
      const std::string& subject = scenario.slots[shared].key;
      const auto follows = [&, slot = shared](const Series& one) {
        return one.place == number && one.target == slot;
      };
      if (is_hidden[shared] || std::ranges::any_of(scenario.series, follows)) {
        scenario.remarks.doubt(subject, key.where,
                               "{} has no effect, because the seasons or a series set it on every "
                               "day; give the place their keys instead, or a transmission_factor",
                               key.key);
      }
      for (const Season& season : scenario.seasons) {
        const auto seasonal = scenario.seasonal_slot(season, shared);
        if (!seasonal || !scenario.has_value(*seasonal) || has_own(scenario, place, *seasonal))
          continue;
        scenario.remarks.doubt(subject, key.where,
                               "{} has no effect in the season '{}', which sets that rate for all "
                               "places; give the place its own {}, or a transmission_factor",
                               key.key, season.name, scenario.slots[*seasonal].key);
      }
      if (const Intervention* one = owners[shared];
          one != nullptr && !one->acts_in(number) && scenario.values[own] != 0) {
        scenario.remarks.doubt(subject, key.where,
                               "{} has no effect, because '{}' is not among the places of '{}'",
                               key.key, place.name, one->name);
      }
    }
  }
}

}  // namespace

void check_places(Scenario& scenario) {
  check_populations(scenario);
  check_starts(scenario);
  if (scenario.has_movement()) {
    check_gravity(scenario);
    warn_of_scale(scenario);
  }
  if (scenario.movement.is_gravity) warn_of_remote_place(scenario);
  const std::size_t factor = scenario.transmission.first_slot;
  if (!scenario.calibrates() && scenario.has_value(factor)) {
    reject(scenario.slots[factor].where,
           "transmission_factor is a key of one place, as in {}.transmission_factor",
           scenario.places[0].name);
  }
  for (std::size_t slot = 0; slot < scenario.shared_slots; ++slot) {
    if (scenario.is_varied(slot) || scenario.slots[slot].where.source == "--set" ||
        (scenario.solve && scenario.solve->slot == slot)) {
      warn_of_replaced_key(scenario, slot);
    }
  }
  warn_of_unused_own_keys(scenario);
}

}  // namespace fadeout

#include "simulation/place_groups.hpp"

#include <algorithm>
#include <bit>
#include <map>

#include "scenario/places.hpp"

namespace fadeout {
namespace {

/// Returns the slot of the one key that sets the level of transmission on all days, if there is
/// one.
std::optional<std::size_t> level_slot(const Scenario& scenario, Values values) {
  const ParameterTable scaled = scenario.schema->transmission;
  if (scaled.empty()) return std::nullopt;
  const std::size_t level = scenario.parameters.slot(*scaled[0]).value();
  const auto is_another = [&](std::size_t slot) {
    const Slot& key = scenario.slots[slot];
    return std::ranges::count(scaled, key.parameter) > 0 && key.replaces.value_or(slot) != level;
  };
  for (std::size_t slot = 0; slot < values.size(); ++slot) {
    if (is_set(values[slot]) && is_another(slot)) return std::nullopt;
  }
  for (const Series& series : scenario.series) {
    if (series.target == level || is_another(series.target)) return std::nullopt;
  }
  return level;
}

}  // namespace

PlaceGroups group_places(const Scenario& scenario, Values values) {
  std::vector<std::size_t> everywhere;
  std::vector<std::vector<std::size_t>> own_interventions(scenario.places.size());
  for (std::size_t i = 0; i < scenario.interventions.size(); ++i) {
    if (scenario.interventions[i].places.empty()) everywhere.push_back(i);
    for (const std::size_t place : scenario.interventions[i].places)
      own_interventions[place].push_back(i);
  }
  if (scenario.places.empty()) return {{{0}}, {everywhere}, {1}};
  const std::optional<std::size_t> level = level_slot(scenario, values);
  const std::size_t factor = scenario.transmission.first_slot;
  const auto can_differ = [&](std::size_t slot) {
    return slot == level || slot == factor || scenario.top.holds(slot) ||
           scenario.initial.holds(slot) || scenario.calibration.holds(slot) ||
           scenario.movement.holds(slot);
  };
  const auto is_by_place = [](const Section* one) { return one->table.split() == Split::places; };
  std::vector<const Section*> with_tables = scenario.sections_with_tables();
  std::erase(with_tables, &scenario.calibration);
  std::vector<bool> has_own_rows(scenario.places.size(),
                                 std::ranges::any_of(with_tables, is_by_place));
  for (const Series& series : scenario.series) {
    if (series.place) has_own_rows[*series.place] = true;
  }

  PlaceGroups groups;
  std::map<std::vector<std::uint64_t>, std::size_t> numbers;
  std::vector<std::uint64_t> traits;
  for (std::uint32_t place = 0; place < scenario.places.size(); ++place) {
    const double given = level ? place_value(scenario, values, place, *level) : 1;
    const double own_factor = place_value(scenario, values, place, factor);
    groups.levels.push_back((is_set(given) ? given : 1) * (is_set(own_factor) ? own_factor : 1));

    // A place without a level stands alone, so that it is checked and refused.
    traits.assign(1, has_own_rows[place] || !is_set(given) ? place + 1 : 0);
    traits.push_back(own_interventions[place].size());
    std::ranges::copy(own_interventions[place], std::back_inserter(traits));
    for (const auto& [shared, own] : scenario.places[place].own_slots) {
      if (can_differ(shared) || !is_set(values[own]) || values[own] == values[shared]) continue;
      traits.insert(traits.end(), {shared, std::bit_cast<std::uint64_t>(values[own])});
    }
    const auto [found, is_new] = numbers.try_emplace(traits, groups.members.size());
    if (is_new) {
      groups.members.emplace_back();
      std::ranges::merge(everywhere, own_interventions[place],
                         std::back_inserter(groups.interventions.emplace_back()));
    }
    groups.members[found->second].push_back(place);
  }
  return groups;
}

}  // namespace fadeout

#include "scenario/places.hpp"

#include <algorithm>

#include "scenario/names.hpp"

namespace fadeout {

std::optional<std::size_t> Scenario::place_named(std::string_view name) const {
  const auto found = place_numbers.find(plain_name(name));
  return found == place_numbers.end() ? std::nullopt : std::optional(found->second);
}

std::optional<std::pair<std::size_t, std::size_t>> Scenario::split_place_key(
    const std::string& key, const Where& where) const {
  // A name may itself hold a dot, so the longest name that fits is taken.
  for (std::size_t dot = key.rfind('.'); dot != std::string::npos && dot > 0;
       dot = key.rfind('.', dot - 1)) {
    if (const auto place = place_named(std::string_view(key).substr(0, dot))) {
      return std::pair(*place, slot_named(key.substr(dot + 1), where));
    }
  }
  return std::nullopt;
}

std::size_t Scenario::slot_for(const std::string& key, const Where& where) {
  const auto parts = split_place_key(key, where);
  return parts ? own_slot(parts->first, parts->second, where) : slot_named(key, where);
}

std::size_t Scenario::own_slot(std::size_t place, std::size_t shared, const Where& where) {
  if (const std::size_t own = places[place].slot_for(shared); own != shared) return own;
  std::string key = places[place].name + '.' + slots[shared].key;
  if (const auto why = objection_to_own_value(*this, shared)) refuse(where, "{}: {}", key, *why);
  slots.push_back({std::move(key), slots[shared].parameter, where, shared});
  values.push_back(unset);
  slots[shared].replaced_by.push_back(slots.size() - 1);
  return places[place].own_slots[shared] = slots.size() - 1;
}

bool Scenario::is_set_by_a_place(std::size_t slot) const {
  return std::ranges::any_of(slots[slot].replaced_by,
                             [&](std::size_t own) { return has_value(own); });
}

Values PlaceValues::of(std::size_t place) {
  for (const std::size_t slot : changed_) own_[slot] = values_[slot];
  changed_.clear();
  if (scenario_.places.empty()) return own_;
  set(scenario_.whereabouts.slot(keys::place_number).value(), static_cast<double>(place));
  const Section& initial = scenario_.initial;
  bool has_own_start = false;
  for (const auto& [replaced, slot] : scenario_.places[place].own_slots) {
    if (!is_set(values_[slot])) continue;
    if (initial.holds(replaced) && !std::exchange(has_own_start, true)) {
      for (std::size_t i = 0; i < initial.parameters.size(); ++i)
        set(initial.first_slot + i, unset);
    }
    set(replaced, values_[slot]);
  }
  return own_;
}

double place_value(const Scenario& scenario, Values values, std::size_t place, std::size_t slot) {
  if (scenario.places.empty()) return values[slot];
  const double own = values[scenario.places[place].slot_for(slot)];
  return is_set(own) ? own : values[slot];
}

std::vector<double> place_populations(const Scenario& scenario, Values values) {
  std::vector<double> people(std::max<std::size_t>(scenario.places.size(), 1));
  for (std::size_t place = 0; place < people.size(); ++place) {
    people[place] = place_value(scenario, values, place, scenario.top.first_slot);
  }
  return people;
}

double total_population(const Scenario& scenario, Values values) {
  double total = 0;
  for (std::size_t place = 0; const double people : place_populations(scenario, values)) {
    if (!is_set(people))
      reject({scenario.source}, "'population' is missing{}", in_place(scenario, place));
    total += people;
    ++place;
  }
  return total;
}

std::optional<std::string> objection_to_own_value(const Scenario& scenario, std::size_t slot) {
  const Parameter* parameter = scenario.slots[slot].parameter;
  if (parameter == &keys::movement_scale) {
    return "this is one factor for the whole region; change the place's shares instead";
  }
  if (parameter == &keys::season_days) return "the seasons have the same days in every place";
  if (slot >= scenario.shared_slots || parameter == &keys::burn_in_days ||
      parameter == &keys::distance_exponent || scenario.burden.holds(slot) ||
      (scenario.calibration.holds(slot) && parameter != &keys::target_prevalence)) {
    return "this key is the same in every place";
  }
  return std::nullopt;
}

std::string in_place(const Scenario& scenario, std::size_t place) {
  if (scenario.places.empty()) return "";
  const Place& own = scenario.places[place];
  return fmt::format("\n  first in the place '{}' ({})", own.name, own.where.text());
}

}  // namespace fadeout

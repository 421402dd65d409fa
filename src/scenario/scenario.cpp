#include "scenario/scenario.hpp"

#include <algorithm>

#include "scenario/key_advice.hpp"
#include "scenario/limits.hpp"
#include "scenario/names.hpp"

namespace fadeout {

Scenario::Scenario() = default;
Scenario::Scenario(const Scenario& other) = default;
Scenario::Scenario(Scenario&& other) noexcept = default;
Scenario& Scenario::operator=(const Scenario& other) = default;
Scenario& Scenario::operator=(Scenario&& other) noexcept = default;
Scenario::~Scenario() = default;

std::size_t Scenario::slot_named(const std::string& key, const Where& where) const {
  std::vector<std::string> known;
  for (std::size_t slot = 0; slot < slots.size(); ++slot) {
    if (slots[slot].replaces || whereabouts.holds(slot)) continue;
    if (slots[slot].key == key || "parameters." + slots[slot].key == key) return slot;
    known.push_back(slots[slot].key);
  }
  for (std::size_t slot = 0; slot < slots.size(); ++slot) {
    if (is_same_text(slots[slot].key, key) && !whereabouts.holds(slot)) return slot;
  }
  if (key == "kernel" || key == "days" || key == "replicates" || key == "seed") {
    reject(where,
           "'{}' is the same for the whole study; give one value at the top of the file, before "
           "any [table], or change it with --set",
           key);
  }
  if (has_burden() && (key == "burden.start" || key == "burden.end"))
    reject(where, "'{}' is the same for the whole study; give one value under [burden]", key);
  if ((key.starts_with("calibrate.") && !calibrates()) ||
      (key.starts_with("burden.") && !has_burden())) {
    reject(where, "'{}' needs its table; add a line with [{}] to the scenario", key,
           key.substr(0, key.find('.')));
  }
  refuse_key_of_other_parasite(*this, key, where);
  const std::string last = key.substr(key.find('.') + 1);
  if (last != key && std::ranges::count(known, last) > 0) {
    for (const Place& place : places) known.push_back(place.name + '.' + last);
  }
  reject(where, "unknown key '{}'; {}", key, advise_on_key(key, known));
}

std::optional<std::size_t> Scenario::seasonal_slot(const Season& season, std::size_t slot) const {
  const Parameter& parameter = *slots[slot].parameter;
  if (parameters.slot(parameter) == slot) return season.slot(parameter);
  if (movement.holds(slot)) return season.movement.slot(parameter);
  for (std::size_t i = 0; i < vectors.size(); ++i) {
    if (vectors[i].slot(parameter) == slot) return season.species[i].slot(parameter);
  }
  return std::nullopt;
}

std::string_view Scenario::varied_by(std::size_t slot) const {
  const auto holds = [&](const auto& list) {
    return std::ranges::any_of(list, [&](const auto& entry) { return entry.slot == slot; });
  };
  const auto sets_it = [&](const Strategy& one) { return one.values.contains(slot); };
  if (holds(grid)) return "the grid";
  if (holds(uncertainty.keys)) return "[uncertainty]";
  if (std::ranges::count(uncertainty.fitted_slots, slot) > 0) return "[uncertainty]";
  if (fit && holds(fit->keys)) return "[fit]";
  if (holds(districts.columns)) return "[points]";
  return std::ranges::any_of(strategies, sets_it) ? "a strategy" : "";
}

bool Scenario::has_value(std::size_t slot) const {
  return is_set(values[slot]) || is_set(slots[slot].highest_in_table) || is_varied(slot) ||
         (solve && solve->slot == slot);
}

std::string Scenario::value_text(std::size_t slot, double value) const {
  if (!names_product(slot)) return number_text(value);
  if (!is_set(value)) return "";
  const std::span<const std::string_view> choices = slots[slot].parameter->choices;
  const auto position = static_cast<std::size_t>(value);
  return choices.empty() ? products[position].name : std::string(choices[position]);
}

bool Scenario::switches_off(std::size_t slot, double value) const {
  const std::string_view key = slots[slot].parameter->key;
  const bool is_importation =
      key == "rate" || (key == "cases" && !initial.holds(shared_slot(slot)));
  return value == 0 && (key == "rounds" || key == "coverage" || key == "use" || is_importation);
}

bool Scenario::has_intervention(std::string_view type) const {
  return std::ranges::count(interventions, type, &Intervention::type) > 0;
}

bool Scenario::has_costs() const {
  for (std::size_t slot = 0; slot < slots.size(); ++slot) {
    if (is_cost(slots[slot].parameter) && has_value(slot)) return true;
  }
  return false;
}

bool Scenario::is_reactive(const Intervention& one) const {
  const auto slot = one.slot(keys::trigger_cases);
  return slot && has_value_anywhere(*slot);
}

bool Scenario::has_reactive_intervention() const {
  return std::ranges::any_of(interventions,
                             [&](const Intervention& one) { return is_reactive(one); });
}

std::vector<const Section*> Scenario::sections_with_tables() const {
  std::vector<const Section*> all{&demography, &calibration, &burden, &life_table};
  for (const Series& one : series) all.push_back(&one);
  for (const Intervention& one : interventions) all.push_back(&one);
  std::erase_if(all, [](const Section* one) { return !one->table.exists(); });
  return all;
}

bool Scenario::applies(const Series& one) const {
  return one.site.empty() || is_same_text(one.site, site);
}

std::vector<std::string> Scenario::sites() const {
  std::vector<std::string> names;
  for (const Series& one : series) {
    const auto is_it = [&](const std::string& name) { return is_same_text(name, one.site); };
    if (!one.site.empty() && std::ranges::none_of(names, is_it)) names.push_back(one.site);
  }
  return names;
}

}  // namespace fadeout

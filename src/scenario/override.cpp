#include "scenario/override.hpp"

#include "scenario/burden.hpp"
#include "scenario/readers.hpp"
#include "scenario/text.hpp"

namespace fadeout {

Override::Override(const std::string& text) {
  // A key may hold an equals sign, and so may a value in braces.
  const std::size_t equals =
      text.rfind('=', text.ends_with('}') ? text.find('{') : std::string::npos);
  if (equals == std::string::npos) reject({"--set"}, "'{}': expected KEY=VALUE", text);
  key_ = trimmed(std::string_view(text).substr(0, equals));
  const std::string value(trimmed(std::string_view(text).substr(equals + 1)));
  try {
    holder_ = parse_toml("value = " + value, "--set");
  } catch (const InputError&) {
    const std::optional<double> number = key_ == "seed" ? std::nullopt : parse_number(value);
    holder_ = number ? toml::table{{"value", *number}} : toml::table{{"value", value}};
  }
}

bool Override::apply_setting(toml::table& document) const {
  const std::string head = key_.substr(0, key_.find('.'));
  // An intervention may be named "solve" or "points", so only those tables' own keys go to them.
  const std::string inner = head == key_ ? "" : key_.substr(head.size() + 1);
  const std::string first = inner.substr(0, inner.find('.'));
  const bool is_of_table =
      contains(setting_tables, head) || (head == "solve" && contains(solve_keys, inner)) ||
      ((head == "points" || head == "places") && contains(table_file_keys, first)) ||
      ((head == "demography" || head == "calibrate") && contains(table_file_keys, first) &&
       document.contains(head)) ||
      (head == "movement" && contains(movement_settings(), first)) ||
      (head == "burden" && contains(burden_settings(), first) &&
       (document.contains(head) || inner == "currency"));
  if (head == "burden" && std::ranges::count(keys::burden_keys, inner, &Parameter::key) > 0)
    document.emplace<toml::table>(head);
  if (key_ == "calibrate.prevalence" || key_.ends_with(".calibrate.prevalence"))
    document.emplace<toml::table>("calibrate");
  if (contains(setting_keys, key_)) {
    document.insert_or_assign(key_, *holder_.get("value"));
  } else if (head != key_ && is_of_table) {
    toml::table* table = document.emplace<toml::table>(head).first->second.as_table();
    std::string rest = inner;
    if (table != nullptr && (rest.starts_with("where.") || rest.starts_with("columns."))) {
      table = table->emplace<toml::table>(rest.substr(0, rest.find('.'))).first->second.as_table();
      rest.erase(0, rest.find('.') + 1);
    }
    if (table != nullptr) table->insert_or_assign(rest, *holder_.get("value"));
  } else {
    return false;
  }
  return true;
}

void Override::apply_product(toml::table& document, std::span<const Schema* const> models) const {
  const std::size_t dot = key_.rfind('.');
  const std::string key = key_.substr(dot + 1);
  const std::string owner = dot == std::string::npos ? "parameters" : key_.substr(0, dot);
  const auto has_key = [&](const Schema* model) {
    return std::ranges::count(model->products, key, &ProductKind::table) > 0;
  };
  if (std::ranges::none_of(models, has_key)) return;

  toml::table* table = owner == "parameters"
                           ? document.emplace<toml::table>(owner).first->second.as_table()
                           : nullptr;
  if (toml::array* interventions = document["intervention"].as_array()) {
    for (toml::node& node : *interventions) {
      toml::table* one = node.as_table();
      if (one != nullptr &&
          (*one)[one->contains("name") ? "name" : "type"].value<std::string>() == owner)
        table = one;
    }
  }
  if (table != nullptr) table->insert_or_assign(key, *holder_.get("value"));
}

void Override::apply_to_slot(Scenario& scenario) const {
  const Entry entry(*holder_.get("value"), key_);
  // One way to start replaces another.
  if (key_.starts_with("initial.") && !key_.ends_with(keys::burn_in_days.key)) {
    scenario.equilibrium = false;
    std::fill_n(&scenario.values[scenario.initial.first_slot], scenario.initial.parameters.size(),
                unset);
    if (entry.key() == "initial.equilibrium") {
      scenario.equilibrium = entry.flag();
      return;
    }
  }
  const std::size_t slot = scenario.slot_for(entry.key(), entry.where());
  if (const auto shared = scenario.slots[slot].replaces;
      shared && scenario.initial.holds(*shared)) {
    const Place& place =
        scenario.places[scenario.split_place_key(key_, entry.where()).value().first];
    for (const auto& [replaced, own] : place.own_slots) {
      if (scenario.initial.holds(replaced)) scenario.values[own] = unset;
    }
  }
  scenario.values[slot] = value_for(slot, entry, scenario);
  scenario.slots[slot].where = entry.where();
  if (scenario.slots[slot].parameter->kind == Kind::day) {
    warn_of_year_as_day(entry, scenario.slots[slot].key, scenario);
  }
  if (scenario.is_varied(slot)) {
    const auto is_it = [&](const auto& varied) { return varied.slot == slot; };
    std::erase_if(scenario.grid, is_it);
    std::erase_if(scenario.uncertainty.keys, is_it);
    for (KeyGroup& group : scenario.uncertainty.groups) std::erase(group.slots, slot);
    std::erase_if(scenario.uncertainty.groups,
                  [](const KeyGroup& one) { return one.slots.empty(); });
    std::erase_if(scenario.districts.columns, is_it);
    if (scenario.fit) std::erase_if(scenario.fit->keys, is_it);
    for (Strategy& strategy : scenario.strategies) strategy.values.erase(slot);
    scenario.remarks.warnings.push_back(
        fmt::format("--set fixes {}, which the scenario varies", entry.key()));
  }
}

}  // namespace fadeout

#include "scenario/presets.hpp"

#include <algorithm>

#include "scenario/names.hpp"
#include "scenario/readers.hpp"

namespace fadeout {
namespace {

constexpr std::size_t max_products = 100;

std::vector<std::string> names_of(std::span<const Preset> presets) {
  std::vector<std::string> names;
  for (const Preset& preset : presets) names.emplace_back(preset.name);
  return names;
}

const ProductKind& kind_of(const Parameter& key, const Scenario& scenario) {
  return **std::ranges::find(scenario.schema->products, key.key, &ProductKind::table);
}

std::vector<std::string> choices_of(const ProductKind& kind, const Scenario& scenario) {
  std::vector<std::string> names = names_of(kind.presets);
  for (const Product& product : scenario.products) {
    if (product.kind == &kind && !contains(names, product.name)) names.push_back(product.name);
  }
  return names;
}

/// Returns the positions of the products that any key names, at any point.
std::set<double> named_products(const Scenario& scenario) {
  std::set<double> named;
  const auto add = [&](std::size_t slot, double value) {
    if (scenario.names_own_product(slot) && is_set(value)) named.insert(value);
  };
  for (std::size_t slot = 0; slot < scenario.slots.size(); ++slot) add(slot, scenario.values[slot]);
  for (const Intervention& one : scenario.interventions) {
    for (const auto& [slot, column] : one.columns) {
      for (const SiteRows& rows : one.table.sites()) {
        for (const double value : rows[column]) add(slot, value);
      }
    }
  }
  for (const Strategy& strategy : scenario.strategies) {
    for (const auto& [slot, value] : strategy.values) add(slot, value);
  }
  for (const std::vector<Axis>* axes : {&scenario.grid, &scenario.districts.columns}) {
    for (const Axis& axis : *axes) {
      for (const double value : axis.values) add(axis.slot, value);
    }
  }
  return named;
}

}  // namespace

const Preset* preset_named(std::span<const Preset> presets, std::string_view name) {
  const auto found = std::ranges::find(presets, name, &Preset::name);
  return found == presets.end() ? nullptr : &*found;
}

const Preset* preset_of(const Entry& table, const std::string& key,
                        std::span<const Preset> presets) {
  if (presets.empty()) return nullptr;
  if (const auto entry = table.find(key)) return &presets[entry->choice(names_of(presets))];
  const auto name = table.find("name");
  return name ? preset_named(presets, name->text()) : nullptr;
}

void apply_preset(const Preset* preset, const Section& section, Scenario& scenario) {
  for (std::size_t i = 0; preset != nullptr && i < preset->values.size(); ++i) {
    double& value = scenario.values[section.first_slot + i];
    if (!is_set(value)) value = preset->values[i];
  }
}

std::optional<std::size_t> product_named(const Scenario& scenario, const ProductKind& kind,
                                         std::string_view name) {
  for (std::size_t i = 0; i < scenario.products.size(); ++i) {
    if (scenario.products[i].kind == &kind && scenario.products[i].name == name) return i;
  }
  return std::nullopt;
}

std::string new_product_name(const Entry& table, const ProductKind& kind,
                             const Scenario& scenario) {
  const Entry entry = table.require("name");
  std::string name = name_in(entry);
  if (name == "initial" || name == "parameters" || contains(setting_tables, name))
    entry.refuse("this name is reserved; choose another");
  if (product_named(scenario, kind, name))
    entry.fail(fmt::format("another [[{}]] has this name; each needs its own", kind.table));
  if (scenario.products.size() >= max_products)
    entry.refuse(fmt::format("the limit is {} drugs and vaccines", max_products));
  return name;
}

std::string chosen_product(const ProductKind& kind, std::string_view name, const Where& where,
                           const Scenario& scenario) {
  const std::vector<std::string> names = choices_of(kind, scenario);
  auto found = std::ranges::find(names, name);
  if (found == names.end()) found = std::ranges::find(names, plain_name(name), plain_name);
  if (found == names.end()) {
    reject(where, "{0} = \"{1}\" is no preset and no [[{0}]]; {2}", kind.table, name,
           suggest(name, names));
  }
  return *found;
}

bool is_product(const Scenario& scenario, const Parameter& key, std::string_view name) {
  return std::ranges::count(choices_of(kind_of(key, scenario), scenario), plain_name(name),
                            plain_name) > 0;
}

double product_value(const Scenario& scenario, const Parameter& key, std::string_view name,
                     const Where& where) {
  if (!key.choices.empty()) {
    const auto found = std::ranges::find(key.choices, plain_name(name), plain_name);
    if (found != key.choices.end()) return static_cast<double>(found - key.choices.begin());
    const std::vector<std::string> names(key.choices.begin(), key.choices.end());
    reject(where, "{} = \"{}\" is unknown; expected {}{}", key.key, name, listed(names),
           is_set(key.fallback) ? "" : ", or give the effects themselves");
  }
  const ProductKind& kind = kind_of(key, scenario);
  const std::string chosen = chosen_product(kind, name, where, scenario);
  const std::optional<std::size_t> position = product_named(scenario, kind, chosen);
  if (!position) throw PresetWithoutSlots{preset_named(kind.presets, chosen)};
  return static_cast<double>(*position);
}

void check_products(Scenario& scenario) {
  for (std::size_t slot = 0; slot < scenario.shared_slots; ++slot) {
    if (!scenario.names_own_product(slot) || scenario.has_value_anywhere(slot)) continue;
    const ProductKind& kind = kind_of(*scenario.slots[slot].parameter, scenario);
    reject(scenario.slots[slot].where, "'{0}' is missing; expected {1}, or the name of a [[{0}]]",
           kind.table, listed(choices_of(kind, scenario)));
  }
  const std::set<double> named = named_products(scenario);
  for (double position = 0; const Product& product : scenario.products) {
    if (named.contains(position++)) continue;
    scenario.remarks.doubt(product.name, product.where,
                           "the {0} '{1}' is not used; name it with {0} = \"{1}\"",
                           product.kind->table, product.name);
  }
}

}  // namespace fadeout

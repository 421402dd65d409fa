#include "scenario/presets.hpp"

#include <algorithm>

#include "scenario/readers.hpp"

namespace fadeout {
namespace {

constexpr std::size_t max_products = 100;

std::vector<std::string> names_of(std::span<const Preset> presets) {
  std::vector<std::string> names;
  for (const Preset& preset : presets) names.emplace_back(preset.name);
  return names;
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

std::string chosen_product(const ProductKey& key, const std::optional<Entry>& table,
                           const Scenario& scenario) {
  std::vector<std::string> names = names_of(key.kind->presets);
  for (const Product& product : scenario.products) {
    if (product.kind == key.kind && !contains(names, product.name)) names.push_back(product.name);
  }
  const auto entry = table ? table->find(std::string(key.kind->table)) : std::nullopt;
  if (entry) return names[entry->choice(names)];
  if (key.fallback.empty()) {
    reject(table.value().where(), "'{0}' is missing; expected {1}, or the name of a [[{0}]]",
           key.kind->table, listed(names));
  }
  return std::string(key.fallback);
}

void warn_of_unused_products(Scenario& scenario) {
  for (std::size_t i = 0; i < scenario.products.size(); ++i) {
    const Product& product = scenario.products[i];
    const auto names_it = [i](const Section& user) { return user.product == i; };
    if (names_it(scenario.parameters) || std::ranges::any_of(scenario.interventions, names_it))
      continue;
    scenario.remarks.doubt(product.name, product.where,
                           "the {0} '{1}' is not used; name it with {0} = \"{1}\"",
                           product.kind->table, product.name);
  }
}

}  // namespace fadeout

// Finds the species, drugs and vaccines that a scenario names, and fills in their published values.
#pragma once

#include "scenario/scenario.hpp"
#include "scenario/toml_reader.hpp"

namespace fadeout {

/// Returns null if there is none of that name.
const Preset* preset_named(std::span<const Preset> presets, std::string_view name);

/// Returns the preset that a table starts from: the one that its `key` names, or else the one with
/// the table's own name, or else null.
const Preset* preset_of(const Entry& table, const std::string& key,
                        std::span<const Preset> presets);

/// Gives the preset's values to the keys that the user left out. `preset` may be null.
void apply_preset(const Preset* preset, const Section& section, Scenario& scenario);

/// Returns a position in Scenario::products.
std::optional<std::size_t> product_named(const Scenario& scenario, const ProductKind& kind,
                                         std::string_view name);

/// Returns the name of a table such as [[drug]], after checking that it is free.
std::string new_product_name(const Entry& table, const ProductKind& kind, const Scenario& scenario);

/// Thrown where a key names a preset that has no slots. The slots of products come before those of
/// places, so the scenario must then be read again, with that preset among its products.
struct PresetWithoutSlots {
  const Preset* preset;
};

/// Returns the name of the product or the preset that an entry such as `drug` means.
std::string chosen_product(const ProductKind& kind, std::string_view name, const Where& where,
                           const Scenario& scenario);

/// Returns whether a text is such a name. `key` is that of a ProductKind.
bool is_product(const Scenario& scenario, const Parameter& key, std::string_view name);

/// Returns the value that stands for such a name in a slot.
double product_value(const Scenario& scenario, const Parameter& key, std::string_view name,
                     const Where& where);

/// Refuses an intervention that names no product, and warns of a product that nothing names.
void check_products(Scenario& scenario);

}  // namespace fadeout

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

/// Returns the name that a table gives under a key such as `drug`, after checking that it is that
/// of a product or a preset.
std::string chosen_product(const ProductKey& key, const std::optional<Entry>& table,
                           const Scenario& scenario);

void warn_of_unused_products(Scenario& scenario);

}  // namespace fadeout

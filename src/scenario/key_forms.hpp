// What the tables of a scenario, and its keys that are not numbers, hold.
//
// A language such as R cannot tell a name from a factor of numbers, or a table from a vector with
// labels. It asks `fadeout keys` for these forms, and so keeps no list of its own.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "scenario/scenario.hpp"

namespace fadeout {

struct KeyForm {
  /// A dotted key without positions, such as "series.file". A `*` stands for any one name, and
  /// `**` for any text.
  std::string key;
  std::string form;  ///< docs/reference/scenario.md describes the forms.
};

/// Returns the tables that the top of a scenario may hold, apart from a model's products.
const std::vector<KeyForm>& top_level_tables();

/// Returns whether a name stands for a table within a table, and so is no part of a number's key.
bool is_inner_table(std::string_view name);

/// Returns all these tables, the models' products and the keys within tables. A key may have
/// several forms.
std::vector<KeyForm> key_forms(std::span<const Schema* const> models);

}  // namespace fadeout

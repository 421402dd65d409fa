#include "scenario/key_forms.hpp"

#include <algorithm>
#include <array>
#include <set>

namespace fadeout {
namespace {

constexpr std::array<std::string_view, 13> inner_tables{"*.columns",
                                                        "*.where",
                                                        "*.rows",
                                                        "uncertainty.groups",
                                                        "uncertainty.parameters",
                                                        "uncertainty.posterior",
                                                        "fit.parameters",
                                                        "fit.observations",
                                                        "fit.observations.columns",
                                                        "fit.observations.where",
                                                        "burden.life_table",
                                                        "burden.life_table.columns",
                                                        "burden.life_table.where"};

}  // namespace

bool is_inner_table(std::string_view name) {
  return std::ranges::any_of(
      inner_tables, [&](std::string_view key) { return key.substr(key.rfind('.') + 1) == name; });
}

const std::vector<KeyForm>& top_level_tables() {
  static const std::vector<KeyForm> tables{{"output", "table"},
                                           {"estimator", "table"},
                                           {"uncertainty", "table"},
                                           {"fit", "table"},
                                           {"parameters", "table"},
                                           {"initial", "table"},
                                           {"vector", "tables"},
                                           {"season", "tables"},
                                           {"series", "tables"},
                                           {"intervention", "tables"},
                                           {"grid", "table"},
                                           {"calibrate", "table"},
                                           {"strategy", "tables"},
                                           {"points", "file table"},
                                           {"solve", "table"},
                                           {"place", "tables"},
                                           {"places", "file table"},
                                           {"movement", "file table"},
                                           {"demography", "file table"},
                                           {"burden", "file table"}};
  return tables;
}

std::vector<KeyForm> key_forms(std::span<const Schema* const> models) {
  std::vector<KeyForm> forms = top_level_tables();
  const auto add = [&](const char* form, std::initializer_list<std::string> names) {
    for (const std::string& key : names) forms.push_back({key, form});
  };
  std::set<std::string> products;
  for (const Schema* model : models) {
    for (const ProductKind* kind : model->products) products.emplace(kind->table);
  }
  for (const std::string& product : products) {
    add("tables", {product});
    add("text", {product, "**." + product});
  }
  for (const std::string_view key : inner_tables) add("table", {std::string(key)});
  add("file", {"*.file", "fit.observations", "fit.observations.file", "burden.life_table",
               "burden.life_table.file"});
  add("text", {"title",
               "site",
               "confirm",
               "seed",
               "*.name",
               "*.site",
               "*.species",
               "*.places",
               "*.preset",
               "**.product",
               "**.test",
               "*.column",
               "*.sheet",
               "*.columns.**",
               "*.where.**",
               "movement.from",
               "movement.to",
               "burden.currency",
               "uncertainty.groups.**",
               "fit.observations.sheet",
               "fit.observations.columns.**",
               "fit.observations.where.**"});
  add("pairs", {"output.age_groups"});
  add("argument", {"**.from", "**.to", "**.count", "**.min", "**.max", "**.mean"});
  return forms;
}

}  // namespace fadeout

#include "scenario/key_forms.hpp"

#include <set>

namespace fadeout {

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
  add("table", {"*.columns", "*.where", "uncertainty.groups", "fit.observations.columns",
                "fit.observations.where", "burden.life_table.columns", "burden.life_table.where"});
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

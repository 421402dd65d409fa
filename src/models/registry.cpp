#include "models/registry.hpp"

#include <algorithm>
#include <deque>

#include "models/imperial/imperial.hpp"
#include "models/vivax/vivax.hpp"

namespace fadeout {

// Each of these is defined in the model's own folder.
Model macdonald_model();
Model garki_model();
Model ross_model();

namespace {

struct Registry {
  Registry() {
    for (const auto make : {macdonald_model, garki_model, ross_model, individuals::imperial::model,
                            individuals::vivax::model})
      add(make());
  }

  void add(Model model) { schemas.push_back(&models.emplace_back(std::move(model)).schema); }

  std::deque<Model> models;  // Scenarios point into it, so its elements must not move.
  std::vector<const Schema*> schemas;
};

Registry& registry() {
  static Registry all;
  return all;
}

}  // namespace

void register_model(Model model) { registry().add(std::move(model)); }

std::span<const Schema* const> model_schemas() { return registry().schemas; }

const Model& model_of(const Scenario& scenario) {
  return *std::ranges::find(registry().models, scenario.schema,
                            [](const Model& model) { return &model.schema; });
}

}  // namespace fadeout

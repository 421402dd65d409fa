#include "models/registry.hpp"

#include <algorithm>
#include <array>

namespace fadeout {

// A model's folder defines its Model; these two lines register it.
extern const Model macdonald_model, garki_model, ross_model;
constexpr std::array models{&macdonald_model, &garki_model, &ross_model};

std::span<const Schema* const> model_schemas() {
  static const auto schemas = [] {
    std::array<const Schema*, models.size()> list{};
    std::ranges::transform(models, list.begin(), [](const Model* one) { return &one->schema; });
    return list;
  }();
  return schemas;
}

const Model& model_of(const Scenario& scenario) {
  return **std::ranges::find(models, scenario.schema,
                             [](const Model* one) { return &one->schema; });
}

OutputSpec outputs_of(const Scenario& scenario) {
  const Output& output = scenario.output;
  OutputSpec outputs{{},
                     output.covert || scenario.kernel == Kernel::deterministic,
                     model_of(scenario).detailed,
                     output.age_groups,
                     Calendar(scenario.start_date)};
  for (int day = 0; day < scenario.days; day += output.every) outputs.days.push_back(day);
  outputs.days.push_back(scenario.days);
  return outputs;
}

}  // namespace fadeout

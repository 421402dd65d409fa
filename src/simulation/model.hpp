// The description of a model, which is all that the rest of the program knows about it.
#pragma once

#include <algorithm>
#include <memory>

#include "simulation/system.hpp"

namespace fadeout {

struct Model {
  Schema schema;  ///< its name and its keys

  /// These list what the model measures besides the standard quantities of OutputSpec. The order is
  /// part of the formats, so new ones go at the end.
  Quantities outcomes;
  Quantities series;

  /// A stochastic run's prevalence is a multiple of 1 / (prevalence_steps * population), and its
  /// quantiles are counted in bins of that width. It is 0 if prevalence is continuous.
  int prevalence_steps = 0;

  /// Creates the model's System. The scenario and the outputs must outlive it.
  std::unique_ptr<System> (*make_system)(const Scenario&, const OutputSpec&) = nullptr;

  int since = 1;  ///< the first results revision that has the model
  /// Whether doses and costs differ from run to run even without searches or responses.
  bool draws_spending = false;
  /// Whether System::defer() saves time for settings that differ only in their interventions.
  bool shares_past = false;

  [[nodiscard]] bool has_ages() const {
    return std::ranges::count(series, &quantities::prevalence_by_age) > 0;
  }
};

}  // namespace fadeout

// The description of a model, which is all that the rest of the program knows about it.
#pragma once

#include <memory>

#include "simulation/system.hpp"

namespace fadeout {

struct Model {
  Schema schema;  ///< its name, its keys and its capabilities

  /// These list what the model measures besides the standard quantities of OutputSpec. The order is
  /// part of the formats, so new ones go at the end.
  Quantities outcomes;
  Quantities series;

  /// The quantiles of a stochastic run's prevalence are counted in bins of 1 / (prevalence_steps *
  /// population). It is 0 if prevalence is not a count of people.
  int prevalence_steps = 0;

  /// Creates the model's System. The scenario and the outputs must outlive it.
  std::unique_ptr<System> (*make_system)(const Scenario&, const OutputSpec&) = nullptr;

  int since = 1;  ///< the first results revision that has the model
  /// Whether doses and costs differ from run to run even without searches or responses.
  bool draws_spending = false;
};

}  // namespace fadeout

// Chooses how the error of a mean over a study's samples is estimated.
#pragma once

#include "design/design.hpp"
#include "stats/stratified_error.hpp"

namespace fadeout {

/// Returns the estimator for a study whose samples are spread evenly, or nothing if they are
/// independent.
inline std::optional<StratifiedError> stratified_error(const Scenario& scenario) {
  const auto& [method, samples, factors] = scenario.uncertainty;
  if (factors.empty() || (method != Method::lhs && method != Method::sobol)) return std::nullopt;
  return StratifiedError(unit_samples(scenario), cluster_size(method, factors.size()));
}

}  // namespace fadeout

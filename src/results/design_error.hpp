// Chooses how the error of a mean over a study's samples is estimated.
#pragma once

#include "design/design.hpp"
#include "stats/interval.hpp"
#include "stats/stratified_error.hpp"

namespace fadeout {

inline bool is_stratified(const Uncertainty& uncertainty) {
  return !uncertainty.keys.empty() &&
         (uncertainty.sampling == Sampling::lhs || uncertainty.sampling == Sampling::sobol);
}

/// Returns the estimator for a study whose samples are spread evenly, or nothing if they are
/// independent.
inline std::optional<StratifiedError> stratified_error(const Scenario& scenario) {
  const Uncertainty& uncertainty = scenario.uncertainty;
  if (!is_stratified(uncertainty)) return std::nullopt;
  return StratifiedError(unit_samples(scenario), cluster_size(scenario));
}

/// Returns the mean of one value for each sample, with its interval. The samples come in
/// independent clusters, and `even` is from stratified_error().
inline Interval mean_over_samples(std::span<const double> values, std::size_t cluster,
                                  const std::optional<StratifiedError>& even) {
  RunningMean clusters;
  for (std::size_t first = 0; first < values.size(); first += cluster)
    clusters.add(mean_of(values.subspan(first, cluster)).mean());
  const Interval plain = clusters.interval();
  const std::optional<MeanError> error =
      even && plain.low < plain.high ? even->of(values, 0) : std::nullopt;
  if (!error) return plain;
  return {plain.value, plain.value - error->half_width(), plain.value + error->half_width()};
}

}  // namespace fadeout

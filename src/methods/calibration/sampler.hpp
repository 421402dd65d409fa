// Estimates the prevalence that [calibrate] matches, from as many runs as a given error needs.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "methods/calibration/observed.hpp"
#include "parallel/stop_source.hpp"
#include "simulation/system.hpp"

namespace fadeout {

/// Without a day, the prevalence is the mean of a year without interventions. That year follows the
/// scenario's burn-in, or a burn-in of a year if that is longer.
class PrevalenceSampler {
 public:
  PrevalenceSampler(const Scenario& scenario, Values values, const StopSource& stop);

  /// There is one factor and one standard error, or one of each for every place.
  std::vector<double> prevalence(std::span<const double> factors, std::span<const double> errors);

 private:
  Observed observed_;
  Scenario scenario_;
  OutputSpec outputs_;
  std::unique_ptr<System> system_;
  std::vector<double> values_;
  const StopSource& stop_;
};

}  // namespace fadeout

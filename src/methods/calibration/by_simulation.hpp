// Calibrates a model that has no deterministic counterpart, by simulating it. The search begins
// with few runs, and takes more as it closes in, until their error is about 0.001.
#pragma once

#include <vector>

#include "methods/calibration/sampler.hpp"
#include "scenario/limits.hpp"

namespace fadeout {

inline bool calibrates_by_simulation(const Scenario& scenario) {
  return scenario.calibrates() && !can(scenario, Capability::deterministic_kernel);
}

/// Returns the factor on transmission, or one for each place if the scenario calibrates each. A
/// target that no factor reaches is an InputError.
std::vector<double> factors_by_simulation(const Scenario& scenario, Values values,
                                          const PrevalenceOfRun& of_run);

}  // namespace fadeout

// Calibrates a model that has no deterministic counterpart, by simulating it.
#pragma once

#include <vector>

#include "methods/calibration/factor_cache.hpp"
#include "methods/calibration/sampler.hpp"
#include "scenario/limits.hpp"

namespace fadeout {

inline bool calibrates_by_simulation(const Scenario& scenario) {
  return scenario.calibrates() && !can(scenario, Capability::deterministic_kernel);
}

/// Returns the factor on transmission, or one for each place if the scenario calibrates each. A
/// target that no factor reaches is an InputError.
Calibration calibrate_by_simulation(const Scenario& scenario, Values values,
                                    const ValuesOfRun& of_run);

}  // namespace fadeout

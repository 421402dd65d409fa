// What a fit is asked to explain, and with which kernel.
#pragma once

#include "scenario/tables/observations.hpp"

namespace fadeout {

struct FitProblem {
  Scenario scenario;  ///< It has a [fit].
  Observations observations;
  std::vector<double> base;  ///< the values of the keys that are not fitted
  /// The kernel that predicts. A stochastic one is averaged over `replicates` runs.
  Kernel kernel = Kernel::deterministic;
  std::uint64_t replicates = 1;
  std::vector<std::string> notes;
};

/// Reads the observations, and takes the deterministic kernel unless only the scenario's own can
/// represent it. Throws InputError if there is nothing to fit.
FitProblem pose_fit(const Scenario& scenario);

}  // namespace fadeout

// Estimates the prevalence that [calibrate] matches, from as many runs as a given error needs.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "methods/calibration/observed.hpp"
#include "parallel/block.hpp"
#include "parallel/stop_source.hpp"
#include "simulation/system.hpp"

namespace fadeout {

/// Without a day, the prevalence is the mean of a year without interventions. That year follows the
/// scenario's burn-in, or a burn-in of a year if that is longer.
class CalibrationRuns {
 public:
  CalibrationRuns(const Scenario& scenario, Values values, const StopSource& stop);

  /// Simulates one run. There is one factor and one prevalence, or one of each for every place. A
  /// prevalence is unset if nobody was of the ages.
  std::vector<double> prevalence(std::span<const double> factors, std::uint64_t run);

 private:
  Observed observed_;
  Scenario scenario_;
  OutputSpec outputs_;
  std::unique_ptr<System> system_;
  std::vector<double> values_;
  const StopSource& stop_;
};

/// Returns CalibrationRuns::prevalence() of the first of some runs. The others are likely to be
/// asked for next, so they may be simulated at the same time.
using PrevalenceOfRun =
    std::function<std::vector<double>(std::span<const double> factors, Range runs)>;

/// Returns the people of a run, or of its smallest place if each is calibrated.
double people_in_a_run(const Scenario& scenario, Values values);

/// Returns the days of a run, with its burn-in.
double days_in_a_run(const Scenario& scenario, Values values);

/// Returns the mean of as many runs as it takes to reach the standard `errors`.
std::vector<double> mean_prevalence(const Scenario& scenario, double people,
                                    std::span<const double> factors, std::span<const double> errors,
                                    const PrevalenceOfRun& of_run);

}  // namespace fadeout

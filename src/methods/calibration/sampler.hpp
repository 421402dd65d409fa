// Simulates the runs that calibration needs, for a model that has no deterministic counterpart.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <tuple>
#include <vector>

#include "methods/calibration/observed.hpp"
#include "parallel/block.hpp"
#include "parallel/stop_source.hpp"
#include "simulation/system.hpp"

namespace fadeout {

/// What some runs are simulated at.
struct FactorTrial {
  std::vector<double> factors;  ///< for each site; without any, it asks for a first guess
  double people = unset;        ///< fewer than usual, or unset

  static auto fields(auto& self) { return std::tie(self.factors, self.people); }
};

/// Returns the targets as simulated runs are read for them.
Observed observed_by_runs(const Scenario& scenario, Values values);

/// Without a day, the prevalence is the mean of a year without interventions. That year follows the
/// scenario's burn-in, or a burn-in of a year if that is longer.
class CalibrationRuns {
 public:
  CalibrationRuns(const Scenario& scenario, Values values, const StopSource& stop);

  /// Returns one run's value for each target, or a first guess at the level of transmission.
  std::vector<double> simulate(const FactorTrial& trial, std::uint64_t run);

 private:
  Observed observed_;
  Scenario scenario_;
  OutputSpec outputs_;
  std::unique_ptr<System> system_;
  std::vector<double> values_;
  double people_;
  const StopSource& stop_;
};

/// Returns CalibrationRuns::simulate() of the first of some runs. The others are likely to be asked
/// for next, so they may be simulated at the same time.
using ValuesOfRun = std::function<std::vector<double>(const FactorTrial& trial, Range runs)>;

/// Returns whether the runs may have another number of people than the scenario. Visitors and
/// imported cases weigh against the size of a place, so with them it must stay.
bool can_be_resized(const Scenario& scenario, Values values);

/// Returns the people of a run, or of its smallest place if each is calibrated.
double people_in_a_run(const Scenario& scenario, Values values);

/// Returns the days of a run, with its burn-in.
double days_in_a_run(const Scenario& scenario, Values values);

}  // namespace fadeout

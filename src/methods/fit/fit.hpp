// The keys that best explain the observations, and how well the data pin them down.
#pragma once

#include <functional>

#include "scenario/observations.hpp"
#include "stats/interval.hpp"

namespace fadeout {

struct Estimate {
  std::string key;
  Interval interval;
  bool on_bound = false;
};

/// The cases of one incubation interval.
struct Generation {
  CaseCount observed;
  double expected;
};

struct Fit {
  Scenario scenario;  ///< with the estimates in it
  std::vector<Estimate> estimates;
  Observations observations;
  std::vector<double> predicted;  ///< by survey or count
  double deviance = 0;            ///< the value that was minimised
  /// The chapter's for surveys. For an outbreak Pearson's over the generations, without the first.
  double chi_square = 0;
  double degrees_of_freedom = 0;
  double p_value = unset;  ///< for an outbreak
  std::vector<Generation> generations;
  std::vector<std::vector<double>> draws;  ///< one row of the keys per draw
  std::vector<std::string> notes;
};

using Notify = std::function<void(const std::string&)>;

/// Follows the scenario's [fit]. `notify` is told in advance if that will take long.
Fit fit(
    const Scenario& scenario, std::size_t draws, int threads,
    const Notify& notify = [](const std::string&) {});

}  // namespace fadeout

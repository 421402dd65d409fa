// Fitting finds the values of the keys that best explain the observations, and how precisely the
// data determine them.
#pragma once

#include <algorithm>

#include "methods/fit/job.hpp"
#include "parallel/executor.hpp"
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
  double variance;
};

struct Fit {
  Scenario scenario;  ///< with the estimates in it
  std::vector<Estimate> estimates;
  Observations observations;
  std::vector<double> predicted;  ///< by survey or count
  double deviance = 0;            ///< the value that was minimised
  /// For surveys this is the chi-square of the Garki chapter. For an outbreak it is Pearson's, over
  /// every generation but the first.
  double chi_square = 0;
  double degrees_of_freedom = 0;
  double p_value = unset;  ///< for an outbreak
  std::vector<Generation> generations;
  std::vector<std::vector<double>> draws;  ///< one row of the keys per draw
  std::vector<std::string> notes;

  /// Adds a note, unless it is there already.
  template <class... Args>
  void note(fmt::format_string<Args...> format, Args&&... args) {
    const std::string text = fmt::format(format, std::forward<Args>(args)...);
    if (std::ranges::count(notes, text) == 0) notes.push_back(text);
  }
};

/// Fits the job's problem, and makes `draws` draws of the keys. Returns nothing if the executor was
/// stopped first. The result does not depend on threads, ranks or resumes.
std::optional<Fit> fit(const FitJob& job, std::size_t draws, Executor& executor, Journal* journal);

}  // namespace fadeout

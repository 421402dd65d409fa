// What the searches by simulation take and give.
#pragma once

#include "methods/calibration/sampler.hpp"

namespace fadeout {

/// What is asked of one site's factor.
struct Goal {
  double prevalence;  ///< It is unset for a place that keeps a factor of 1.
  double tolerance;   ///< the standard error to reach
  double least;       ///< factor
  double greatest;
};

struct SearchProblem {
  const Scenario& scenario;
  const Observed& observed;
  std::vector<Goal> goals;
  double people;       ///< as people_in_a_run() gives them
  double most_people;  ///< The runs end once they hold this many, whatever their error.
  const ValuesOfRun& of_run;

  [[noreturn]] void refuse_ages() const {
    reject(scenario.calibration.where,
           "nobody is of the ages under [calibrate]; they are in years");
  }
};

/// A site whose prevalence the search could not match.
struct Miss {
  std::size_t site;
  double found;   ///< at its last try
  bool is_stuck;  ///< whether the target lies beyond the range of the factor
};

struct SearchResult {
  std::vector<double> factors;
  double error = 0;            ///< the greatest standard error of any site
  std::vector<double> values;  ///< for each target, near those factors
  std::optional<Miss> miss;
};

/// Averages each target's value over runs, where it has one.
class MeanValues {
 public:
  void add(std::span<const double> values) {
    means_.resize(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (is_set(values[i])) means_[i].add(values[i]);
    }
  }

  [[nodiscard]] std::vector<double> get() const {
    std::vector<double> all;
    all.reserve(means_.size());
    for (const RunningMean& one : means_) all.push_back(one.count() > 0 ? one.mean() : unset);
    return all;
  }

 private:
  std::vector<RunningMean> means_;
};

/// Moves all sites' factors at once, each by its last two steps. It begins with few runs, and takes
/// more as it closes in.
SearchResult search_by_steps(const SearchProblem& problem);

/// Finds one factor from a line through all its runs. It approaches from `guess` with runs of
/// `few_people`.
SearchResult search_by_regression(const SearchProblem& problem, double guess, double few_people);

}  // namespace fadeout

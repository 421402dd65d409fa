// Compares each point's cases with those under the first strategy. Runs with the same sample
// and replicate share their random streams, so they are taken in pairs.
#pragma once

#include "methods/ensemble/experiment.hpp"
#include "results/design_error.hpp"
#include "stats/paired_runs.hpp"

namespace fadeout {

class CasesAverted {
 public:
  explicit CasesAverted(const Experiment& experiment)
      : experiment_(experiment),
        first_(experiment.compares_strategies() ? experiment.design.layout().grid_size() : 0) {}

  /// `cases` has each sample's mean, or each run's value if there is one sample. Points must come
  /// in order.
  Interval at(std::size_t point, std::vector<double> cases) {
    const Points& points = experiment_.design.layout();
    std::vector<double>& first = first_[point % points.grid_size()];
    if (points.strategy_of(point) == 0) {
      first = std::move(cases);
      return {0, 0, 0};
    }
    if (experiment_.design.samples() == 1) {
      const Interval averted = paired_difference(
          cases.size(), [&](std::uint64_t run) { return cases[run]; }, first.size(),
          [&](std::uint64_t run) { return first[run]; }, false);
      return experiment_.is_stochastic() ? averted
                                         : Interval{averted.value, averted.value, averted.value};
    }
    for (std::size_t i = 0; i < cases.size(); ++i) cases[i] = first[i] - cases[i];
    return mean_over_samples(cases, experiment_.cluster(), experiment_.stratified_error());
  }

 private:
  const Experiment& experiment_;
  std::vector<std::vector<double>> first_;  // by point of the grid
};

}  // namespace fadeout

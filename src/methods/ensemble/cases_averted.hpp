// Compares each point's new cases with those under the first strategy. Runs with the same sample
// and replicate share their random streams, so they are taken in pairs.
#pragma once

#include "methods/ensemble/experiment.hpp"
#include "results/design_error.hpp"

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
    // With `precision`, two points may have run different numbers of replicates.
    cases.resize(std::min(cases.size(), first.size()));
    for (std::size_t i = 0; i < cases.size(); ++i) cases[i] = first[i] - cases[i];
    if (cases.size() == 1 && !experiment_.is_stochastic()) return {cases[0], cases[0], cases[0]};
    return mean_over_samples(cases, experiment_.cluster(), experiment_.stratified_error());
  }

 private:
  const Experiment& experiment_;
  std::vector<std::vector<double>> first_;  // by point of the grid
};

}  // namespace fadeout

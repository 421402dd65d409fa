// Compares each point with its twin under the first strategy. Runs with the same sample and
// replicate share their random streams, so they are taken in pairs.
#pragma once

#include <vector>

#include "methods/ensemble/point_data_sets.hpp"
#include "methods/ensemble/run_writer.hpp"

namespace fadeout {

class Pairing {
 public:
  explicit Pairing(const Experiment& experiment)
      : experiment_(experiment),
        first_(experiment.compares_strategies() ? experiment.design.layout().grid_size() : 0) {}

  /// Goes on to a point, which must come in order. `cases` has each sample's mean, unless there is
  /// only one sample.
  void take(std::size_t point, PairedRuns runs, std::vector<double> cases);

  [[nodiscard]] Interval cases_averted() const;

  /// Fills in the gains among the point's data sets.
  void write_gains(PointDataSets& sink) const;

 private:
  struct Side {
    PairedRuns runs;
    std::vector<double> cases;
  };

  [[nodiscard]] const Side& first() const { return first_[point_ % first_.size()]; }
  [[nodiscard]] bool is_first() const {
    return experiment_.design.layout().strategy_of(point_) == 0;
  }

  /// Returns what a gain is a fall in, for each run. `values` has each sample's value of health.
  [[nodiscard]] std::vector<double> losses(const Gain& gain, const Side& side,
                                           std::span<const double> values) const;

  [[nodiscard]] Interval over_runs(std::span<const double> first,
                                   std::span<const double> own) const;

  const Experiment& experiment_;
  std::vector<Side> first_;  // by point of the grid
  std::size_t point_ = 0;
  Side own_;
};

}  // namespace fadeout

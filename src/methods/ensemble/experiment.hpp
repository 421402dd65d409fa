// A scenario together with what is derived from it, such as its design. It is the same on every
// rank.
#pragma once

#include <mutex>
#include <string>
#include <vector>

#include "design/design.hpp"
#include "models/registry.hpp"
#include "stats/fixed_point_scale.hpp"
#include "stats/histogram.hpp"
#include "stats/stratified_error.hpp"

namespace fadeout {

/// The fixed-point scales in which one point is tallied.
class TallyScales {
 public:
  /// `steps` is Model::prevalence_steps, or 0 if the point's prevalence is not a count of people.
  TallyScales(double population, int days, int steps);

  [[nodiscard]] FixedPointScale of(const Quantity& quantity) const;

  /// Returns a number n such that the quantity's values are often multiples of 1 / n.
  [[nodiscard]] double denominator_of(const Quantity& quantity) const {
    return quantity.scale == Scale::share ? denominator : 1;
  }

  double denominator;  ///< Prevalence is a count divided by this, or it is 1.
  FixedPointScale share;
  ShareBins bins;

 private:
  FixedPointScale probability_;
  FixedPointScale day_;
  FixedPointScale people_;
  FixedPointScale events_;
};

class Experiment {
 public:
  /// Throws InputError if the study is beyond the limits.
  explicit Experiment(Scenario source);
  Experiment(const Experiment&) = delete;
  Experiment& operator=(const Experiment&) = delete;

  const Scenario scenario;
  const Model& model;
  const OutputSpec outputs;
  const Design design;

  [[nodiscard]] bool is_stochastic() const { return scenario.kernel != Kernel::deterministic; }
  [[nodiscard]] bool is_splitting() const { return scenario.estimator.splitting; }
  /// Returns whether a point stops once it is precise enough.
  [[nodiscard]] bool is_sequential() const {
    return is_stochastic() && scenario.estimator.precision > 0;
  }
  [[nodiscard]] bool keeps_replicates() const {
    return scenario.output.replicates && !is_splitting();
  }

  /// Returns the number of replicates per sample at the end of each round. Under splitting a
  /// replicate is one whole repeat of the method.
  [[nodiscard]] const std::vector<std::uint64_t>& rounds() const { return rounds_; }
  [[nodiscard]] std::uint64_t max_runs_per_point() const {
    return design.samples() * rounds_.back();
  }

  /// Returns the number of trajectories per point in the result file.
  [[nodiscard]] std::uint64_t kept() const;
  /// Returns whether a point has so few runs that it is cheaper to hold them all than to tally
  /// them.
  [[nodiscard]] bool holds_every_run() const;

  [[nodiscard]] std::size_t cluster() const {
    return cluster_size(scenario.uncertainty.method, scenario.uncertainty.factors.size());
  }

  /// Returns the estimator of the error of a mean over the samples, unless they count as
  /// independent.
  [[nodiscard]] const std::optional<StratifiedError>& stratified_error() const;

  /// Returns the latest results revision that changed this study's interval, and so where
  /// a point with `precision` stops.
  [[nodiscard]] int last_change() const;

  /// Returns the population at a point, or the largest drawn if it is uncertain.
  [[nodiscard]] double population(std::size_t point) const;
  [[nodiscard]] TallyScales scales(std::size_t point) const;

  [[nodiscard]] std::unique_ptr<System> make_system() const {
    return model.make_system(scenario, outputs);
  }

 private:
  std::vector<std::uint64_t> rounds_;
  // Only the rank that assembles the results needs the estimator.
  mutable std::once_flag has_error_;
  mutable std::optional<StratifiedError> error_;
  double max_drawn_population_ = 0;  // 0 unless the population is uncertain
};

}  // namespace fadeout

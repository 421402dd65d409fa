// A scenario together with what is derived from it, such as its design. It is the same on every
// rank.
#pragma once

#include <mutex>
#include <string>
#include <vector>

#include "design/design.hpp"
#include "methods/calibration/calibrator.hpp"
#include "methods/ensemble/cover.hpp"
#include "methods/fingerprints.hpp"
#include "models/registry.hpp"
#include "stats/figure.hpp"
#include "stats/fixed_point_scale.hpp"
#include "stats/histogram.hpp"
#include "stats/stratified_error.hpp"

namespace fadeout {

/// The fixed-point scales in which one point is tallied.
class TallyScales {
 public:
  /// `steps` is Model::prevalence_steps, or 0 if the point's prevalence is not a count of people.
  /// `unit_costs` is the sum over all `interventions` of the highest that each has.
  TallyScales(double population, int days, int steps, std::size_t interventions = 0,
              double unit_costs = 0, double real_people = 1);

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
  FixedPointScale visits_;
  FixedPointScale cost_;
  FixedPointScale real_events_;
  FixedPointScale real_years_;
  FixedPointScale real_cost_;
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
  const Fingerprints fingerprints;
  mutable FactorCache factors;

  /// Returns the seed of a point's random streams, which are those of its district.
  [[nodiscard]] std::uint64_t seed(std::size_t point) const;

  /// Sets `reference` to the values from which a setting is calibrated, given its own. They are
  /// those of the first strategy, so that calibration never undoes what another strategy does.
  /// `changed` is a slot in which the setting departs from the design.
  void find_reference(std::size_t point, std::size_t sample, Values own,
                      std::vector<double>& reference,
                      std::optional<std::size_t> changed = {}) const;

  /// These cover all that decides the runs of a point and their tallies, apart from the samples
  /// after the first; what is reported; and the draws of some samples.
  [[nodiscard]] std::uint64_t fingerprint_of_point(std::size_t point) const;
  [[nodiscard]] std::uint64_t fingerprint_of_outputs() const { return of_outputs_; }
  [[nodiscard]] std::uint64_t fingerprint_of_draws(Range samples) const {
    return draw_sums_[samples.end()] - draw_sums_[samples.first];
  }

  [[nodiscard]] bool is_stochastic() const { return scenario.kernel != Kernel::deterministic; }
  [[nodiscard]] bool is_splitting() const { return scenario.estimator.splitting; }
  /// Returns how many ordinary runs a replicate has.
  [[nodiscard]] std::uint64_t runs_in_replicate() const { return scenario.runs_in_replicate(); }
  [[nodiscard]] bool tallies_runs() const { return runs_in_replicate() > 0; }
  /// Returns whether a point stops once it is precise enough.
  [[nodiscard]] bool is_sequential() const {
    return is_stochastic() && scenario.estimator.precision > 0;
  }
  [[nodiscard]] bool keeps_replicates() const {
    return scenario.output.replicates && !is_splitting();
  }

  [[nodiscard]] bool compares_strategies() const {
    return !scenario.strategies.empty() && tallies_runs();
  }

  /// Returns whether a block takes the same runs of several points, and simulates the days that
  /// they have in common once.
  [[nodiscard]] bool shares_past() const { return shares_past_; }

  /// Returns the outcomes whose single runs are needed to compare the strategies: the totals of
  /// [burden], and the cases if there is only one sample to take their mean from.
  [[nodiscard]] const std::vector<std::size_t>& paired_outcomes() const { return paired_outcomes_; }

  /// Returns whether a block's result has the outcomes of single runs. Under splitting it has
  /// each repeat's estimate, and then its means of the paired outcomes.
  [[nodiscard]] bool sends_runs() const {
    return keeps_replicates() || !paired_outcomes_.empty() || is_splitting();
  }

  /// Returns whether a block's result has each setting's baseline and factor on transmission.
  [[nodiscard]] bool sends_baselines() const { return scenario.revision >= programme_revision; }

  /// Returns the size of Calibration::fit, which it also has.
  [[nodiscard]] std::size_t fit_size() const { return fit_size_; }

  /// Returns whether it also has each place's factor and reproduction rate.
  [[nodiscard]] bool sends_place_rates() const {
    return scenario.calibrates() && !scenario.places.empty();
  }

  /// Returns the positions of the chances whose intervals `precision` applies to.
  [[nodiscard]] const std::vector<std::size_t>& precise_outcomes() const {
    return precise_outcomes_;
  }

  /// Returns the number of replicates per sample at the end of each wave. Under splitting a
  /// replicate is one whole repeat of the method.
  [[nodiscard]] const std::vector<std::uint64_t>& waves() const { return waves_; }
  [[nodiscard]] std::uint64_t max_runs_per_point() const {
    return design.samples() * waves_.back();
  }

  /// These return the runs that a point has at the end of a wave, and all that it can have.
  [[nodiscard]] Patch runs_up_to(std::size_t wave) const {
    return {{0, design.samples()}, {0, waves_[wave]}};
  }
  [[nodiscard]] Patch all_runs() const { return runs_up_to(waves_.size() - 1); }

  /// Returns the number of trajectories per point in the result file.
  [[nodiscard]] std::uint64_t kept() const;
  /// Returns whether a point has so few runs that it is cheaper to hold them all than to tally
  /// them.
  [[nodiscard]] bool holds_every_run() const;
  static constexpr std::uint64_t few_runs = 64;

  [[nodiscard]] std::size_t cluster() const { return cluster_size(scenario); }

  /// Returns the estimator of the error of a mean over the samples, unless they count as
  /// independent.
  [[nodiscard]] const std::optional<StratifiedError>& stratified_error() const;

  /// Returns the mean over the samples, with its Monte Carlo interval and its range.
  [[nodiscard]] Figure figure_of(const Response& response, std::uint64_t replicates) const;

  /// Returns the latest results revision that changed this study's interval, and so where
  /// a point with `precision` stops.
  [[nodiscard]] int last_change() const;

  /// Returns the population of all places at a point, or the largest drawn if it is uncertain.
  [[nodiscard]] double population(std::size_t point) const;
  [[nodiscard]] TallyScales scales(std::size_t point) const;

  [[nodiscard]] std::unique_ptr<System> make_system() const;

 private:
  [[nodiscard]] bool has_stratified_error() const;
  void check_limits() const;
  void take_fingerprints();
  void choose_precise_outcomes();
  void choose_paired_outcomes();

  /// Returns the most people that a point stands for, in any year and sample.
  [[nodiscard]] double most_real_people(std::size_t point) const;

  /// Returns a slot's value at a point, or the highest drawn if it is uncertain.
  [[nodiscard]] double highest(std::size_t point, std::size_t slot) const;

  /// Does the same for a shared slot, or for the place's own value if it has one.
  [[nodiscard]] double highest(std::size_t point, std::size_t slot, const Place& place) const;

  std::size_t fit_size_ = 0;
  bool shares_past_ = false;
  std::uint64_t of_outputs_ = 0;  // the part of a point's fingerprint that covers what is reported
  std::vector<std::uint64_t> draw_sums_;  // for each sample, of the fingerprints of those before it
  std::vector<std::uint64_t> waves_;
  std::vector<std::size_t> precise_outcomes_;
  std::vector<std::size_t> paired_outcomes_;
  // Only a summary needs the estimator.
  mutable std::once_flag has_error_;
  mutable std::optional<StratifiedError> error_;
  std::map<std::size_t, double> highest_draws_;  // by slot
};

}  // namespace fadeout

// A scenario with all that follows from it and is the same on every rank.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "design/design.hpp"
#include "models/registry.hpp"
#include "stats/fixed_point_scale.hpp"
#include "stats/histogram.hpp"

namespace fadeout {

/// What is tallied of each run, by sample.
namespace outcomes {
enum : std::uint8_t {
  fadeout_probability,
  fadeout_time,
  final_prevalence,
  peak_prevalence,
  new_cases
};
inline constexpr std::size_t count = 5;
inline const std::vector<std::string> names{"fadeout_probability", "fadeout_time",
                                            "final_prevalence", "peak_prevalence", "new_cases"};
}  // namespace outcomes

/// The units in which one point is tallied.
struct Scales {
  double denominator;  ///< prevalence is a count over this; 1 if it is no count
  FixedPointScale share;
  FixedPointScale people;
  ShareBins bins;
  std::array<FixedPointScale, outcomes::count> outcome;
};

class Experiment {
 public:
  /// Throws InputError if the study is beyond the limits.
  explicit Experiment(Scenario source);
  Experiment(const Experiment&) = delete;
  Experiment& operator=(const Experiment&) = delete;

  const Scenario scenario;
  const OutputSpec outputs;
  const Design design;

  [[nodiscard]] bool is_stochastic() const { return scenario.kernel != Kernel::deterministic; }
  [[nodiscard]] bool is_splitting() const { return scenario.estimator.splitting; }
  /// Whether a point stops once it is precise enough.
  [[nodiscard]] bool is_sequential() const {
    return is_stochastic() && scenario.estimator.precision > 0;
  }
  [[nodiscard]] bool keeps_replicates() const {
    return scenario.output.replicates && !is_splitting();
  }

  /// The replicates per sample at the end of each round. Under splitting a replicate is one whole
  /// repeat of the method.
  [[nodiscard]] const std::vector<std::uint64_t>& rounds() const { return rounds_; }
  [[nodiscard]] std::uint64_t max_runs_per_point() const {
    return design.samples() * rounds_.back();
  }

  /// The trajectories per point in the result file.
  [[nodiscard]] std::uint64_t kept() const;
  /// Whether a point has so few runs that it is cheaper to hold them all than to tally them.
  [[nodiscard]] bool holds_every_run() const;

  [[nodiscard]] std::size_t cluster() const {
    return cluster_size(scenario.uncertainty.method, scenario.uncertainty.factors.size());
  }

  /// The population at a point, or the largest drawn if it is uncertain.
  [[nodiscard]] double population(std::size_t point) const;
  [[nodiscard]] Scales scales(std::size_t point) const;

  [[nodiscard]] std::unique_ptr<System> system() const {
    return model_of(scenario).system(scenario, outputs);
  }

 private:
  std::vector<std::uint64_t> rounds_;
  double max_drawn_population_ = 0;  // 0 unless the population is uncertain
};

}  // namespace fadeout

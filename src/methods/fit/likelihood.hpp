// How far the model is from the observations, as a function on the unit cube of the fitted keys.
#pragma once

#include "methods/fit/predictor.hpp"
#include "methods/fit/problem.hpp"
#include "methods/fit/search.hpp"
#include "scenario/tables/field_data.hpp"

namespace fadeout {

/// Maps a coordinate from 0 to 1 onto a key's range: logarithmically if the range spans a factor of
/// 100 or more, and otherwise linearly.
struct KeyScale {
  FittedKey key;
  bool whole;

  [[nodiscard]] bool is_logarithmic() const { return key.is_logarithmic(); }
  [[nodiscard]] double value(double unit) const;
  [[nodiscard]] double unit(double value) const;

  /// Writes the key's value at a coordinate among a scenario's values, rounded if it is whole.
  void write(double unit, std::span<double> values) const;
};

/// Computes predictions and deviances at positions of the unit cube. Each thread needs its own.
class Likelihood {
 public:
  /// Predictions throw Interrupted once `stop` is set. Both arguments must outlive the object.
  Likelihood(const FitProblem& problem, const std::atomic<bool>& stop);

  [[nodiscard]] const std::vector<KeyScale>& scales() const { return scales_; }

  /// Returns whether predictions need a stochastic kernel, whose mean is itself a little noisy.
  [[nodiscard]] bool is_simulated() const { return scenario_.kernel != Kernel::deterministic; }
  [[nodiscard]] std::uint64_t replicates() const { return scenario_.replicates; }

  [[nodiscard]] const std::string& name(std::size_t key) const {
    return scenario_.slots[scales_[key].key.slot].key;
  }

  /// Returns the nearest position at which every whole-number key has a whole value.
  [[nodiscard]] Position rounded(Position at) const;

  /// Returns the scenario's values at a position, with whole-number keys rounded.
  [[nodiscard]] std::vector<double> values(const Position& at) const;

  [[nodiscard]] Counting counting(const Position& at) const {
    return counting_of(scenario_, values(at));
  }

  /// Returns the prevalences or the expected cases at a position. They are interpolated linearly
  /// between the values of a whole-number key, so that a search sees no steps. Throws InputError if
  /// the model rejects the values.
  std::vector<double> predict(const Position& at);

  /// These two describe the latest prediction.
  [[nodiscard]] int incubation_interval() const { return predictor_.incubation_interval(); }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return predictor_.warnings(); }

  /// Returns the deviance of the observations, or of other counts on the same days.
  double deviance(const Position& at);
  double deviance(const Position& at, std::span<const CaseCount> counts);

  Deviance as_function() {
    return [this](const Position& at) { return deviance(at); };
  }

  /// Simulates outbreaks at a position, with at least one secondary case each.
  [[nodiscard]] std::vector<std::vector<CaseCount>> outbreaks(const Position& at,
                                                              std::size_t count) const;

 private:
  std::vector<double> predict(const Position& at, std::span<const CaseCount> counts);

  Scenario scenario_;
  const Observations& observations_;
  bool chi_square_;
  const std::vector<double>& base_;
  std::vector<KeyScale> scales_;
  const std::atomic<bool>& stop_;
  Predictor predictor_;
};

/// Returns -2 times the negative binomial's log likelihood, less that of a Poisson with the
/// observed mean. Without overdispersion it is the Poisson deviance.
double count_deviance(double observed, double expected, double overdispersion);

/// Returns the sum of n (observed - model)^2 / model, as in the Garki chapter.
double chapter_chi_square(std::span<const Survey> surveys, std::span<const double> predicted);

}  // namespace fadeout

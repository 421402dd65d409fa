// How far the model is from the observations, as a function on the unit cube of the fitted keys.
#pragma once

#include "methods/fit/predictor.hpp"
#include "methods/fit/search.hpp"

namespace fadeout {

/// A survey that gives a prevalence alone counts as this many people.
inline constexpr double nominal_examined = 100;

/// Maps a coordinate to a key's range: by ratios if that spans two decades or more, else evenly.
struct KeyScale {
  FittedKey key;
  bool whole;

  [[nodiscard]] bool is_logarithmic() const { return key.min > 0 && key.max >= 100 * key.min; }
  [[nodiscard]] double value(double unit) const;
  [[nodiscard]] double unit(double value) const;
};

class Likelihood {
 public:
  /// `base` holds the values of the keys that are not fitted.
  Likelihood(const Scenario& scenario, const FitRequest& request, std::vector<double> base,
             const Observations& observations, int threads);

  [[nodiscard]] const std::vector<KeyScale>& scales() const { return scales_; }

  /// Whether the scenario needs the individual kernel, whose mean is itself a little noisy.
  [[nodiscard]] bool is_simulated() const { return scenario_.kernel != Kernel::deterministic; }
  [[nodiscard]] std::uint64_t replicates() const { return scenario_.replicates; }

  /// The scenario's values there, with whole keys rounded.
  [[nodiscard]] std::vector<double> values(const Point& at) const;

  /// The prevalences or the expected cases there. Between two values of a whole key they run
  /// straight from one to the other, so that a search can find its way. Throws InputError if the
  /// model refuses the values.
  std::vector<double> predict(const Point& at);
  [[nodiscard]] int incubation_interval() const;

  /// Of the observations, or of other counts on the same days.
  double deviance(const Point& at);
  double deviance(const Point& at, std::span<const CaseCount> counts);

  /// Stochastic outbreaks there, with at least one secondary case each.
  [[nodiscard]] std::vector<std::vector<CaseCount>> outbreaks(const Point& at,
                                                              std::size_t count) const;

 private:
  Predictor& predictor();
  std::vector<double> predict(const Point& at, std::span<const CaseCount> counts);

  Scenario scenario_;
  const Observations& observations_;
  bool chi_square_;
  std::vector<double> base_;
  std::vector<KeyScale> scales_;
  std::vector<Predictor> predictors_;  // by thread
};

/// The sum of n (observed - model)^2 / model, as in the Garki chapter.
double chapter_chi_square(std::span<const Survey> surveys, std::span<const double> predicted);

}  // namespace fadeout

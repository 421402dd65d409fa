// What it is worth to know the uncertain keys before choosing among some options.
#pragma once

#include <span>
#include <vector>

#include "stats/figure.hpp"

namespace fadeout {

/// Has each option's benefit for each sample.
using Benefits = std::vector<std::vector<double>>;

/// Returns the share of samples in which each option is best. Ties are shared out.
std::vector<double> chances_of_being_best(const Benefits& benefits);

/// Returns the mean of the best benefit in each sample, less the best mean benefit.
double value_of_knowing(const Benefits& benefits);

/// Estimates the benefit that is to be expected once some keys are known, by least squares on the
/// samples (Strong, Oakley and Brennan 2014). It is a piecewise linear function of each key, plus a
/// product for each pair of keys.
class ConditionalMean {
 public:
  /// `keys` has each key's values in independent samples.
  explicit ConditionalMean(std::span<const std::vector<double>> keys);

  /// Returns the expected benefit in each sample. What the fit owes to chance is taken out.
  [[nodiscard]] std::vector<double> of(std::span<const double> benefits) const;

 private:
  /// Adds the part of a function that the basis lacks, if there is any.
  void extend(std::vector<double> function);

  std::vector<std::vector<double>> basis_;  // orthonormal, and starting with a constant
};

}  // namespace fadeout

// Estimates with their 95% intervals.
#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "scenario/parameter.hpp"

namespace fadeout {

struct Interval {
  double value = unset;
  double low = unset;
  double high = unset;

  [[nodiscard]] double half_width() const { return (high - low) / 2; }
};

/// Returns a text such as "2.5 (2.42 to 2.58)".
std::string interval_text(const Interval& interval);

inline constexpr double normal_975 = 1.959963984540054;

/// Returns the 97.5% point of Student's t.
double student_975(double degrees);

/// Returns the interval of Wilson (1927) for a share of independent trials.
Interval wilson(double share, double trials);

/// Returns Wilson's interval, with the Poisson bound where 1 to 3 trials succeed or fail. The plain
/// interval covers the true share too seldom there (Brown, Cai and DasGupta 2001).
Interval modified_wilson(double share, double trials);

/// Returns the number of independent trials that would tell as much as `trials` in equal clusters
/// with these shares (Korn and Graubard 1998). If no trial differs from another, each cluster
/// counts as one.
double effective_trials(std::span<const double> shares, double trials);

/// A mean that is built up one value at a time (Welford 1962).
class RunningMean {
 public:
  void add(double value) {
    const double step = value - mean_;
    mean_ += step / ++count_;
    squares_ += step * (value - mean_);
  }

  [[nodiscard]] double count() const { return count_; }
  [[nodiscard]] double mean() const { return mean_; }
  [[nodiscard]] double variance() const { return count_ > 1 ? squares_ / (count_ - 1) : 0; }

  /// Returns the mean with Student's interval. A single value gives no interval.
  [[nodiscard]] Interval interval() const;

 private:
  double count_ = 0;
  double mean_ = 0;
  double squares_ = 0;
};

RunningMean mean_of(std::span<const double> values);

/// Returns the mean of independent, unbiased estimates of a small probability. They are skewed, so
/// the interval is Student's on the scale of the logarithm.
Interval rare_mean(std::span<const double> estimates);

/// Returns the difference of two shares of the same trials, from the trials in which just the
/// second or just the first succeeded (Bonett and Price 2012).
Interval paired_shares(double gained, double lost, double trials);

/// Returns `second` - `first`, given the correlation between the two estimates (Newcombe 1998).
Interval difference_of(const Interval& first, const Interval& second, double correlation);

/// Returns the same for two estimates that are independent.
inline Interval unpaired_difference(const Interval& first, const Interval& second) {
  return difference_of(first, second, 0);
}

}  // namespace fadeout

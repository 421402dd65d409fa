// How true cases turn into counted ones.
#pragma once

#include "scenario/scenario.hpp"

namespace fadeout {

struct Counting {
  double reporting = 1;  ///< the mean share of cases that is counted
  double overdispersion =
      0;  ///< the squared coefficient of variation of that share, from count to count
  double survey_overdispersion = 0;
  double drift = 0;  ///< as in Course

  /// Returns the best linear estimate of the true cases, from their count and their expected
  /// number.
  [[nodiscard]] double true_cases(double counted, double expected) const {
    if (reporting == 1 && overdispersion == 0) return counted;
    const double mean = reporting * expected;
    return expected + (counted - mean) / (1 + overdispersion * mean);
  }
};

/// Returns what the posterior, or else [fit], says of a setting.
Counting counting_of(const Scenario& scenario, Values values);

}  // namespace fadeout

// Finds the factor on transmission that gives a prevalence.
#pragma once

#include <functional>
#include <optional>

namespace fadeout {

struct FactorSearch {
  std::optional<double> factor;
  /// If the target is out of range, these are the prevalence without transmission and the highest
  /// that was found. Otherwise they are the prevalences on either side of the factor, which differ
  /// if it jumps there.
  double lowest = 0;
  double highest = 0;
};

/// prevalence(factor) returns nothing for a factor that is too large for the model. Prevalence need
/// not rise throughout; the factor that is found is one at which it rises through the target.
FactorSearch find_factor(const std::function<std::optional<double>(double)>& prevalence,
                         double target, double relative_tolerance);

}  // namespace fadeout

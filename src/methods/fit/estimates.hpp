// Turns the profiles of a fit into estimates with intervals, and notes on what the data leave open.
#pragma once

#include "methods/fit/fit.hpp"
#include "methods/fit/likelihood.hpp"

namespace fadeout {

/// The rise in deviance at which a 95% profile interval ends.
inline constexpr double rise_95 = normal_975 * normal_975;

/// A local minimum of the deviance, with the region around it that the data allow.
struct Mode {
  Trial best;  ///< Whole-number keys may be fractional here.
  /// The factor by which the deviance overstates the information in the data.
  double dispersion = 1;
  std::vector<std::vector<Trial>> profiles;  ///< for each key, downward and then upward

  [[nodiscard]] const Trial& profile_end(std::size_t key, bool upward) const {
    return profiles[2 * key + (upward ? 1 : 0)].back();
  }

  /// Returns whether a position lies within the interval of every key.
  [[nodiscard]] bool holds(const Position& at) const;
};

/// What the search has found.
struct Optimum {
  std::vector<Mode> modes;  ///< the best, and then any others that the data cannot rule out
  Trial settled;  ///< Whole-number keys are rounded here, and the others are fitted to those.
};

/// Adds each key's estimate to the fit and to its scenario.
void add_estimates(const Optimum& optimum, Likelihood& likelihood, Fit& fit);

}  // namespace fadeout

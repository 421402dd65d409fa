// Finds a factor on transmission for each place of a region, so that each has its own prevalence.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "simulation/links.hpp"

namespace fadeout {

struct PlaceTargets {
  std::vector<double> prevalence;  ///< by place; `unset` where the factor stays at 1
  Links links;
  double scale = 1;  ///< a typical movement.scale
  /// Whether the predictions take the targets, and not their own results, for what infects
  /// mosquitoes.
  bool are_assumed = false;
};

struct PlaceFactors {
  std::vector<double> factors;
  std::vector<double> prevalence;  ///< what they give
};

/// It returns each place's prevalence at some factors, within a relative `precision`, or nothing if
/// those are too large for the model.
using RegionPrevalence = std::function<std::optional<std::vector<double>>(
    std::span<const double> factors, double precision)>;

/// Returns the best factors that it found, within a relative `tolerance` of the targets if it can.
/// A place whose imports alone exceed its target gets a factor of 0.
PlaceFactors find_place_factors(const RegionPrevalence& prevalence, const PlaceTargets& targets,
                                double tolerance);

}  // namespace fadeout

// Percentile intervals from resampling independent units.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "stats/interval.hpp"

namespace fadeout {

inline constexpr int resamples = 500;

struct Resampling {
  std::uint64_t seed = 0;
  std::function<void()> poll = [] {
  };  ///< called before each resample; it may throw to stop the work
};

/// A statistic computes some figures, given how often each unit occurs in a resample.
using Statistic = std::function<std::vector<double>(std::span<const double> weights)>;

/// Returns each figure of the whole sample, with its interval over the resamples in which it is
/// finite.
std::vector<Interval> bootstrap(std::size_t units, const Statistic& statistic,
                                const Resampling& resampling);

/// Returns the weighted means of the columns of `terms`, which holds one row per weight.
std::vector<double> weighted_means(std::span<const double> terms, std::span<const double> weights);

}  // namespace fadeout

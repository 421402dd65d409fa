// The share of people who sleep under a net, exactly, if each round reaches people independently.
#pragma once

#include <span>

namespace fadeout {

/// How long nets are kept.
struct Retention {
  double days;   ///< the mean, or with a shape the median
  double shape;  ///< 0: nets are kept for an exponential time

  /// Returns the chance that a net is kept for longer than this.
  [[nodiscard]] double beyond(double time) const;

  bool operator==(const Retention&) const = default;
};

struct NetRound {
  int day;
  double coverage;
  Retention retention;
};

/// Returns the expected use at the end of a day. The distributions are in the order of their days.
double expected_use(std::span<const NetRound> all, int day);

/// The use on some day if one distribution reaches nobody, and if it reaches everyone.
struct UseRange {
  double least;
  double most;

  /// Returns the coverage that gives a use. It is below 0 or above 1 if that is out of range.
  [[nodiscard]] double coverage_for(double use) const {
    return most == least ? 0 : (use - least) / (most - least);
  }
};

UseRange range_of_use(std::span<NetRound> all, std::size_t chosen, int day);

}  // namespace fadeout

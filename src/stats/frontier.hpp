// The efficient frontier of some options, and the incremental cost-effectiveness ratios along it.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "scenario/parameter.hpp"

namespace fadeout {

struct CostAndEffect {
  double cost;
  double effect;
};

enum class Dominance : std::uint8_t {
  efficient,
  dominated,  ///< Another option does at least as much for no more. Of equal options, the first
              ///< counts.
  extended,   ///< A mixture of two other options does as much for less.
};

inline const std::vector<std::string> dominance_names{"efficient", "dominated",
                                                      "dominated by extension"};

struct FrontierPlace {
  Dominance dominance = Dominance::dominated;
  /// The extra cost for each extra unit of effect, against the next cheaper efficient option. The
  /// cheapest has none, nor has one that is dominated.
  double ratio = unset;
  std::size_t against = 0;
};

std::vector<FrontierPlace> efficient_frontier(std::span<const CostAndEffect> options);

}  // namespace fadeout

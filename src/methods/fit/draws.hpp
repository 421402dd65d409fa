// Draws from the density exp(-deviance / 2), by differential-evolution Markov chains (ter Braak
// 2006).
#pragma once

#include "methods/fit/search.hpp"
#include "parallel/stages.hpp"

namespace fadeout {

struct DrawRequest {
  std::vector<Trial>
      known;  ///< starting positions that span the dense region, with scaled deviances
  std::size_t count;
  double dispersion;  ///< The deviance is divided by this.
  std::uint64_t seed;
  double share_before;  ///< how much of the fit is done before these draws, for its progress
  double share_after;
};

std::vector<Position> draw(Stages& stages, const DrawRequest& request);

}  // namespace fadeout

// Figures for a few days in a row, laid out so that a loop over the days runs in vectors.
#pragma once

#include <array>
#include <cstddef>

namespace fadeout::individuals {

inline constexpr std::size_t longest_stretch = 16;

using ByDay = std::array<double, longest_stretch>;

/// Rounds a count up, so that a loop needs no scalar steps at its end.
constexpr std::size_t in_whole_vectors(std::size_t count, std::size_t lanes = 4) {
  return (count + lanes - 1) / lanes * lanes;
}

}  // namespace fadeout::individuals

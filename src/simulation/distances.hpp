// Distances between places, over the Earth's surface.
#pragma once

#include <span>
#include <vector>

#include "scenario/scenario.hpp"

namespace fadeout {

/// Links each place to the `count` nearest others, or to all if `count` is 0. The links are sorted,
/// and each has the distance in kilometres as its `share`. Of two that are equally far, the earlier
/// place is the nearer.
std::vector<Link> nearest_places(std::span<const Place> places, std::size_t count);

}  // namespace fadeout

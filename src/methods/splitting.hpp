// Adaptive multilevel splitting, in the form of Brehier and others (2016), which is unbiased
// however many scores tie.
#pragma once

#include "parallel/stop_source.hpp"
#include "simulation/system.hpp"

namespace fadeout {

/// Returns one independent estimate of the chance of fade-out by day `days`, for the values that
/// the system was last prepared with.
double split(System& system, StreamKey key, std::size_t particles, int days,
             const StopSource& stop);

}  // namespace fadeout

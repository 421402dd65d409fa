// Adaptive multilevel splitting, in the form of Brehier and others (2016), which is unbiased
// however many scores tie.
#pragma once

#include "parallel/stop_source.hpp"
#include "simulation/system.hpp"

namespace fadeout {

/// One independent estimate of the chance of fade-out by day `days`, under the simulator's plan.
double split(System& system, StreamKey key, std::size_t particles, int days,
             const StopSource& stop);

}  // namespace fadeout

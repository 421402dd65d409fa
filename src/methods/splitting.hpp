// Adaptive multilevel splitting, in the form of Brehier and others (2016), which is unbiased
// however many scores tie.
#pragma once

#include "parallel/stop_source.hpp"
#include "simulation/system.hpp"

namespace fadeout {

/// The first generation up to the day on which some settings part. The first of them fills it in.
struct ParticlePasts {
  int end;  ///< of their SharedPast
  std::vector<std::unique_ptr<Particle>> runs{};
  std::vector<double> lowest_scores{};
};

/// Returns one independent estimate of the chance of fade-out by day `days`, for the values that
/// the system was last prepared with. `pasts` saves time and changes nothing else. It serves only
/// calls with the same key.
double split(System& system, StreamKey key, std::size_t particles, int days, const StopSource& stop,
             ParticlePasts* pasts = nullptr);

}  // namespace fadeout

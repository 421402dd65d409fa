// Reviews a whole study for input that cannot mean what it seems to say. It looks at a bounded
// number of settings, so its cost does not grow with the study.
#pragma once

#include "design/design.hpp"
#include "simulation/system.hpp"

namespace fadeout {

/// Returns the remarks on the scenario, with those on its design and its settings added.
Remarks review_study(const Scenario& scenario, const Design& design, System& system);

/// Warns if the simulation is the same at all `tried` values of a key, in each of the `settings`.
void review_effect(const Scenario& scenario, System& system, std::size_t slot,
                   std::span<const double> tried, std::span<const std::vector<double>> settings,
                   Remarks& remarks);

}  // namespace fadeout

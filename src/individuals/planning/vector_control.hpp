// Reads what a round of nets, spraying or larval control does, and relates such rounds to each
// other.
#pragma once

#include "individuals/plan.hpp"
#include "simulation/inputs.hpp"

namespace fadeout::individuals {

/// A round as it was read. If it has a `use`, its coverage is still to be found.
struct ReadRound {
  Round round;
  double use = unset;
};

inline constexpr std::string_view use_needs_independence =
    "`use` gives the coverage only if no round of nets has a correlation; give `coverage` instead";

/// `in` reads the intervention in one of its rounds.
Nets read_nets(const Inputs& in, const Intervention& source, int day);
Spraying read_spraying(const Inputs& in, const Intervention& source);
LarvalControl read_larval_control(const Inputs& in, const Intervention& source);

/// Gives each round with a `use` the coverage that reaches it, after all earlier nets. The rounds
/// are in the order of their days.
void meet_net_use(const Inputs& in, std::span<ReadRound> rounds);

/// Keeps the cost of a day from growing with the number of earlier rounds. Nets that differ only in
/// age are pooled, and a spray ends once less than a billionth of its effect is left.
void pool_later_rounds(const Scenario& scenario, PlacePlan& plan);

}  // namespace fadeout::individuals

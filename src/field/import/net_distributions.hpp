// Finds the distributions of nets that give a history of use.
#pragma once

#include <vector>

#include "simulation/net_use.hpp"

namespace fadeout::importing {

struct UseTarget {
  int day;
  double use;
};

/// Each round comes in with its least coverage, and is raised as far as `greatest` allows to meet
/// the first target on or after its day. Rounds and targets are in the order of their days.
void meet_targets(std::span<NetRound> rounds, std::span<const double> greatest,
                  std::span<const UseTarget> targets);

/// Does the same by the rule of the R package netz, which takes all nets to be new after each
/// round.
void meet_targets_as_netz(std::span<NetRound> rounds, std::span<const double> greatest,
                          std::span<const UseTarget> targets);

}  // namespace fadeout::importing

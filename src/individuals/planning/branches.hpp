// Finds the days that several settings have in common, so that those are simulated once.
#pragma once

#include <span>
#include <vector>

#include "individuals/plan.hpp"

namespace fadeout::individuals {

/// Plans whose runs are the same on all days before `end`.
struct Branch {
  std::vector<std::size_t> plans;
  int end = no_day;
  std::vector<Branch> next;  ///< how they part on that day
};

/// Returns a tree for each set of plans that start alike.
std::vector<Branch> branches_of(std::span<const Plan* const> plans);

}  // namespace fadeout::individuals

// Looks for settings that are allowed, but unlikely to mean what the user meant.
#pragma once

#include <string>
#include <vector>

#include "individuals/plan.hpp"

namespace fadeout::individuals {

/// Returns warnings. It throws InputError for a key that the other keys leave without effect.
std::vector<std::string> review_plan(const Scenario& scenario, Values values, const Plan& plan);

/// Returns the warnings that need the places' starts.
std::vector<std::string> review_starts(const Scenario& scenario, const Plan& plan);

}  // namespace fadeout::individuals

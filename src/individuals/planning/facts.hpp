// What the equilibrium says about a setting, such as its prevalence and reproduction rate.
#pragma once

#include "individuals/plan.hpp"
#include "simulation/system.hpp"

namespace fadeout::individuals {

/// Returns the prevalence of the deterministic equilibrium. Here and below the plan must have its
/// starts.
double starting_prevalence(const Plan& plan);

std::vector<Fact> facts_of(const Plan& plan);

}  // namespace fadeout::individuals

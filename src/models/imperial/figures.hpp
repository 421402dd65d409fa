// The figures that are known of a setting before it runs.
#pragma once

#include "models/imperial/plan.hpp"
#include "simulation/system.hpp"

namespace fadeout::imperial {

/// Estimates the time and the memory of a run.
PointPreflight estimate_cost(const Scenario& scenario, const Plan& plan);

/// Returns the prevalence of the deterministic equilibrium. Here and below the plan must have its
/// starts.
double starting_prevalence(const Plan& plan);

std::vector<Fact> facts_of(const Plan& plan);

}  // namespace fadeout::imperial

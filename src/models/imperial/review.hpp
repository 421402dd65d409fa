// What the model says of a setting before it runs.
#pragma once

#include "models/imperial/plan.hpp"
#include "simulation/system.hpp"

namespace fadeout::imperial {

/// Estimates the time and memory of a run, and adds the warnings that concern the whole scenario.
PointPreflight review_plan(const Scenario& scenario, Values values, const Plan& plan,
                           std::vector<std::string> warnings);

/// Returns the prevalence of the deterministic equilibrium. Here and below the plan must have its
/// starts.
double starting_prevalence(const Plan& plan);

std::vector<Fact> facts_of(const Plan& plan);

}  // namespace fadeout::imperial

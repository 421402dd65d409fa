// Estimates the time and the memory of a run, before it starts.
#pragma once

#include "individuals/plan.hpp"
#include "simulation/system.hpp"

namespace fadeout::individuals {

SettingPreflight estimate_cost(const Scenario& scenario, const Plan& plan);

}  // namespace fadeout::individuals

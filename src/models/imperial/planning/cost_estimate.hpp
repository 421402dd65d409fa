// Estimates the time and the memory of a run, before it starts.
#pragma once

#include "models/imperial/plan.hpp"
#include "simulation/system.hpp"

namespace fadeout::imperial {

SettingPreflight estimate_cost(const Scenario& scenario, const Plan& plan);

}  // namespace fadeout::imperial

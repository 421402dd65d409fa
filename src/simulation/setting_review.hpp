// Looks for values that are allowed, but unlikely to mean what the user meant.
#pragma once

#include "scenario/scenario.hpp"

namespace fadeout {

/// Mosquitoes that are left alone survive a day at least this often in field studies.
inline constexpr double least_natural_survival = 0.5;

/// Says that a daily survival is lower than that, and may be the share that dies.
std::string low_survival_text(const std::string& key, double survival);

/// Warns if initial.prevalence is too small a share to be one person.
void review_start(const Scenario& scenario, Values values, Remarks& remarks);

/// Warns of doubtful survivals, ends of interventions, and years that drift against the dates. The
/// values must be valid together.
void review_setting(const Scenario& scenario, Values values, Remarks& remarks);

}  // namespace fadeout

// Checks observations against the scenario that is to explain them.
#pragma once

#include "scenario/tables/field_data.hpp"

namespace fadeout {

/// Decides which of a district's surveys came before a round, and sorts the observations by their
/// evenings. Throws InputError for one that the setting's people cannot have given.
void review_observations(Scenario& scenario, Values values, std::vector<Observation>& observations);

/// Throws InputError for a key of [fit] that the model or the observations would leave unused.
void review_counting(const Scenario& scenario, std::span<const std::vector<Observation>> districts);

/// Returns the words that name an observation, such as "cases.csv:12 (34 cases)".
std::string observation_text(const Observation& observation);

}  // namespace fadeout

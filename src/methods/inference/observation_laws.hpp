// The chance of an observation, given what a run expects of it: a prevalence, or a mean count.
#pragma once

#include "random/stream.hpp"
#include "scenario/tables/field_data.hpp"
#include "simulation/counting.hpp"

namespace fadeout {

/// Replaces each run's expected value by the log of its chance of giving the observation.
void to_log_chances(const Observation& observation, const Counting& counting,
                    std::span<double> values);

/// Draws what would be found in place of Observation::found.
double draw_found(const Observation& observation, const Counting& counting, double expected,
                  Stream& stream);

}  // namespace fadeout

// Reads a place's interventions as rounds.
#pragma once

#include "individuals/plan.hpp"
#include "simulation/inputs.hpp"

namespace fadeout::individuals {

/// Returns ages in years as a band of days.
AgeBand band_of(double from, double to);

/// Fills `plan.rounds`. The plan must have its conditions and products, and
/// `in` must read the place's own values.
void read_rounds(const Inputs& in, std::size_t place, PlacePlan& plan);

/// Reads the correlations between kinds of intervention.
WillingnessMatrix read_willingness(const Inputs& in);

/// Throws InputError for such a correlation that the scenario's interventions leave without effect.
void check_correlations(const Inputs& in);

}  // namespace fadeout::individuals

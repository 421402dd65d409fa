// Estimates a crossing that lies so near a bound that no value beyond it is sure of its side.
#pragma once

#include "methods/solve/trials.hpp"

namespace fadeout::solving {

/// Uses only the trials that were made, all of whose sure values must lie on one side. If the
/// outcome at a bound seems to lie on the other, this returns the crossing, with an interval that
/// is open towards that bound.
std::optional<Solution> solution_near_bound(const Question& question, const Trials& trials);

}  // namespace fadeout::solving

// Foresees how long `fadeout solve` will take.
#pragma once

#include "methods/solve/problem.hpp"

namespace fadeout {

/// Returns the seconds on one core. The number of runs depends on how steep the outcome is at the
/// answer, so this begins the search at a few points for a second or two, and plays the rest
/// against a curve through what it found. `costs` come from the preflight of the study at its
/// bounds.
double estimate_solving(const SolveProblem& problem, std::span<const Cost> costs);

}  // namespace fadeout

// The tables that `run` and `merge` end with.
#pragma once

#include "cli/printer.hpp"
#include "results/solution.hpp"
#include "results/stored_study.hpp"

namespace fadeout {

/// Prints the main results. As aligned text, it shows only the first points.
void print_overview(const StoredStudy& study, Format format);

void print_solutions(const SolvedStudy& study, Format format);

}  // namespace fadeout

// The answer of `fadeout solve` as a table and in words.
#pragma once

#include "analysis/sentences.hpp"
#include "results/solution.hpp"
#include "results/table.hpp"
#include "simulation/quantity.hpp"

namespace fadeout {

/// Gives the solved value in a sentence.
Sentences solution_in_words(const SolvedStudy& study);

/// Writes a row for each point that was run: its names and keys, the value with its interval, and a
/// status. The table's title is that sentence.
void write_solutions_table(TableWriter& out, const SolvedStudy& study, Shape shape = Shape::rows);

/// Says why points have no value, or a doubtful one, and what to do about it.
std::vector<std::string> advice_on(const SolvedStudy& study);

/// Returns the declaration of the outcome that was solved for.
Quantity solved_outcome(const SolvedStudy& study);

}  // namespace fadeout

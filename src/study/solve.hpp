// Takes a scenario's [solve] to its solutions, with a journal so that a stopped search resumes.
#pragma once

#include "parallel/file.hpp"
#include "results/catalogue.hpp"
#include "results/solution.hpp"
#include "study/run.hpp"

namespace fadeout {

/// The journal lies beside the request's output, which is itself written only if `saves` is true.
/// Without an output there is no journal. Returns nothing if the search was stopped.
std::optional<SolvedStudy> run_solve(Scenario scenario, const RunRequest& request, bool saves);

/// Returns about how many seconds solving would take. Throws the InputError that it would start
/// with.
double foresee_solving(const Scenario& scenario, int threads);

/// Writes and publishes a file of solutions.
void save_solutions(AtomicOutputFile& output, const SolvedStudy& study, Shard shard,
                    const Provenance& provenance);

}  // namespace fadeout

// Takes a study from its scenario to its result, on rank 0 or alone.
#pragma once

#include "methods/ensemble/preflight.hpp"
#include "parallel/executor.hpp"
#include "results/catalogue.hpp"
#include "results/memory.hpp"

namespace fadeout {

struct RunRequest {
  RunOptions options;
  std::filesystem::path output;
  Shard shard;
  std::string command;
  Coordinator* coordinator = nullptr;  ///< It is null without MPI.
  /// The results revision to reproduce. By default it is that of any work already begun, and
  /// otherwise the latest.
  std::optional<int> revision{};
};

/// Says what was read, and warns of any doubtful input.
void announce(Executor& executor, const Scenario& scenario, const StudyPreflight& preflight);

Provenance provenance_of(const Executor& executor, const Scenario& scenario,
                         const std::string& command, int revision,
                         std::vector<std::string> warnings);

/// Writes the result file or the shard, and keeps a journal until it is whole.
Ending run_study(const Experiment& experiment, const RunRequest& request);

/// Runs the study without touching any file, so it cannot resume. Returns null if it was stopped.
std::shared_ptr<MemoryResults> run_in_memory(const Experiment& experiment,
                                             const RunOptions& options, const std::string& command);

}  // namespace fadeout

// The ensemble method runs every replicate of every sample at every point. It estimates the chance
// of fade-out by counting runs or by splitting.
//
// It is a pipeline of stages: calibration, preflight, runs, summaries and indices. Each stage
// submits tasks for the work that no stored record covers.
#pragma once

#include <set>

#include "methods/ensemble/index_stage.hpp"
#include "methods/ensemble/run_stage.hpp"
#include "parallel/executor.hpp"

namespace fadeout {

class Ensemble {
 public:
  /// Calls method(ensemble) on a thread of its own, which calls the functions below in their order.
  /// Returns false if the executor was stopped first. The journal may be null.
  [[nodiscard]] static bool run(const Experiment& experiment, Executor& executor, Journal* journal,
                                const std::function<void(Ensemble&)>& method);

  /// Adds records that are there already. They must stay readable.
  void hold(std::vector<Stored> records);

  [[nodiscard]] Pipeline& pipeline() { return pipeline_; }

  /// Returns the points of the whole study that still lack runs, if any does.
  [[nodiscard]] std::optional<Share> unfinished() const;

  /// Calibrates and examines the settings of a share. Throws InputError if any is invalid.
  StudyPreflight prepare(const Share& share);

  /// Finds out what is left to do of a share, and returns how far the records had got.
  Progress plan(const Share& share, std::vector<Cost> costs);

  /// Does the rest, and writes the data sets. Returns the
  /// warnings that arose in the runs.
  [[nodiscard]] std::vector<std::string> assemble(ResultSink& sink);

  /// Does the rest for a shard, which leaves its records in the journal. Returns the keys of the
  /// points that have a summary.
  std::set<std::uint64_t> complete();

 private:
  Ensemble(const Experiment& experiment, Scheduler& scheduler, const StopSource& stop)
      : pipeline_{experiment, scheduler, stop} {}

  Pipeline pipeline_;
  std::vector<Cost> costs_;
  std::optional<IndexStage> indices_;
  std::optional<RunStage> runs_;
};

}  // namespace fadeout

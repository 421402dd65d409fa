// The ensemble method runs every replicate of every sample at every point. It estimates the chance
// of fade-out by counting runs or by splitting.
#pragma once

#include "methods/ensemble/schedule.hpp"
#include "parallel/executor.hpp"
#include "results/sink.hpp"

namespace fadeout {

class Ensemble {
 public:
  /// `costs` come from the preflight. Blocks that the store already has are not run again.
  Ensemble(const Experiment& experiment, std::vector<Cost> costs, Shard shard, BlockStore& store);

  /// Returns how far earlier attempts have got. Call it before run().
  [[nodiscard]] Progress progress() const { return schedule_.progress(); }

  /// Runs the blocks, while consume() calls assemble() or wait_for_all(). Returns false if the
  /// executor was stopped first.
  [[nodiscard]] bool run(Executor& executor, const std::function<void()>& consume);

  /// Writes the data sets as their blocks come in, and calls after_block() after each. Returns the
  /// warnings that the blocks carried.
  [[nodiscard]] std::vector<std::string> assemble(ResultSink& sink,
                                                  const std::function<void()>& after_block);

  /// Waits for all blocks, and returns their records in the order of the result.
  std::vector<Record> wait_for_all();

 private:
  const Experiment& experiment_;
  BlockStore& store_;
  Partition partition_;
  EnsembleSchedule schedule_;
  BlockScheduler* scheduler_ = nullptr;  // These two are set during run().
  const StopSource* stop_ = nullptr;
};

}  // namespace fadeout

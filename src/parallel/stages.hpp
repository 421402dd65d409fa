// The simplest way to put a method on the executor. The method is ordinary serial code that from
// time to time maps a list of inputs to their results. After a stop it runs again from its start,
// and every result that was stored comes back at once.
#pragma once

#include <map>

#include "parallel/executor.hpp"

namespace fadeout {

class Stages {
 public:
  /// Calls method(stages) on a thread of its own. Returns false if it was stopped before its end.
  /// The journal may be null.
  [[nodiscard]] static bool run(Executor& executor, const Job& job, Journal* journal,
                                const std::function<void(Stages&)>& method);

  /// Returns what the job's workers make of each input, in the same order. A worker finds the name
  /// for its one record ahead of the input. `share_after` is about how much of the whole method is
  /// done by then, from 0 to 1. Throws Interrupted after a stop.
  std::vector<Bytes> map(const std::vector<Bytes>& inputs, double share_after);

 private:
  Stages(Scheduler& scheduler, Journal* journal);

  Scheduler& scheduler_;
  std::map<Block, Stored> found_;
  std::uint64_t stage_ = 0;
  std::uint64_t received_ = 0;
  double share_ = 0;
};

}  // namespace fadeout

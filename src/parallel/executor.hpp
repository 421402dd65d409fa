// Runs a method's tasks on this process's threads and on any other ranks. It also watches the
// time limit and the stop flag, and reports progress.
#pragma once

#include <functional>

#include "parallel/cpu_allocation.hpp"
#include "parallel/scheduler.hpp"
#include "parallel/threads.hpp"

namespace fadeout {

class Coordinator;

class Executor {
 public:
  /// Starts the clock for the time limit. `coordinator` is null if there are no other ranks.
  explicit Executor(RunOptions options, Coordinator* coordinator = nullptr);

  [[nodiscard]] int threads() const { return threads_; }
  [[nodiscard]] int ranks() const;
  [[nodiscard]] double seconds() const { return clock_.seconds(); }
  [[nodiscard]] StopSource& stop() { return stop_; }

  /// Passes a message to the user. Any thread may call it.
  void say(const std::string& text);

  /// Calls method(scheduler) on a thread of its own, and computes the tasks that it submits.
  /// Returns true once the method has returned, or false after a stop. If an error on any thread or
  /// rank kept the method from finishing, the first such error is thrown from here. An executor can
  /// run only once. The journal may be null. Work that `is_tiny` starts no team of threads, which
  /// would cost more than the work does.
  [[nodiscard]] bool run(const Job& job, Journal* journal,
                         const std::function<void(Scheduler&)>& method, bool is_tiny = false);

 private:
  void watch_for_stop();
  void show_progress(const Scheduler& scheduler);
  void warn_of_binding(int rank, int threads, int cores);

  StopSource stop_;
  const Stopwatch clock_;
  const RunOptions options_;
  Coordinator* coordinator_;
  const CpuAllocation allocation_;
  const int threads_;
  std::mutex callback_mutex_;
  std::atomic<bool> has_computed_all_ = false;
  bool has_warned_of_binding_ = false;
  const Ticker watcher_;  // It uses the members above, so it comes last.
};

}  // namespace fadeout

// The scheduler runs on rank 0. It hands out the blocks that a method asks for, stores their
// results, and skips those that an earlier attempt has stored.
#pragma once

#include <condition_variable>
#include <map>

#include "fadeout/study/study.hpp"
#include "parallel/block_store.hpp"
#include "parallel/job.hpp"

namespace fadeout {

/// A method's choice of what to run next. The scheduler holds its lock during every call.
class Schedule {
 public:
  virtual ~Schedule() = default;

  /// Returns the next task, or nothing if none is due now.
  virtual std::optional<Task> next() = 0;

  /// Returns true once next() will never give another task.
  [[nodiscard]] virtual bool is_exhausted() const = 0;

  /// Returns about how many tasks are due. While they are few, no rank gets one in reserve.
  [[nodiscard]] virtual std::uint64_t tasks_due() const = 0;

  /// The scheduler calls this for each block that this attempt computes.
  virtual void note_computed(const Block& /*block*/) {}

  /// If this returns true, note_result() receives the result of every task, including those that
  /// earlier attempts stored.
  [[nodiscard]] virtual bool needs_results() const = 0;
  virtual void note_result(const Block& block, std::span<const std::byte> result) = 0;

  [[nodiscard]] virtual Progress progress() const = 0;
};

/// Any thread may call these functions.
class BlockScheduler final : public TaskQueue {
 public:
  BlockScheduler(Schedule& schedule, BlockStore& store, const StopSource& stop);

  std::optional<Task> take() override;
  void finish(const Block& block, std::span<const std::byte> result) override;

  /// Returns a task without waiting. Returns nothing if none is due, or fewer than `spare` are.
  std::optional<Task> try_take(std::uint64_t spare);

  [[nodiscard]] bool is_complete() const;
  [[nodiscard]] Progress progress() const;

  /// Calls change() under the lock, for a method that alters its schedule.
  template <class Change>
  void update(const Change& change) {
    const std::scoped_lock lock(mutex_);
    change();
    changed_.notify_all();
  }

  /// Waits until holds(), which is called under the lock, is true. Throws Interrupted after a stop.
  template <class Holds>
  void wait_until(const Holds& holds) {
    std::unique_lock lock(mutex_);
    for (stop_.poll(); !holds(); stop_.poll()) wait(lock);
  }

  /// Waits until a block is stored, and returns its record. Throws Interrupted after a stop.
  Record wait_for(const Block& block);

 private:
  std::optional<Task> next_unfinished();
  void wait(std::unique_lock<std::mutex>& lock);

  Schedule& schedule_;
  BlockStore& store_;
  const StopSource& stop_;

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  std::map<Block, Record> finished_;
  std::uint64_t in_progress_ = 0;
};

}  // namespace fadeout

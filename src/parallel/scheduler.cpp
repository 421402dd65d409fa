#include "parallel/scheduler.hpp"

namespace fadeout {

BlockScheduler::BlockScheduler(Schedule& schedule, BlockStore& store, const StopSource& stop)
    : schedule_(schedule), store_(store), stop_(stop) {
  for (const Record& record : store.found()) finished_.emplace(record.head.block, record);
}

// A request to stop does not wake the waiting threads, so each wait must be short.
void BlockScheduler::wait(std::unique_lock<std::mutex>& lock) {
  changed_.wait_for(lock, std::chrono::milliseconds(50));
}

std::optional<Task> BlockScheduler::next_unfinished() {
  Bytes result;
  while (!stop_.is_requested()) {
    std::optional<Task> task = schedule_.next();
    if (!task) break;
    const auto found = finished_.find(task->block);
    if (found == finished_.end()) {
      ++in_progress_;
      return task;
    }
    if (!schedule_.needs_results()) continue;
    store_.fetch(found->second, result);
    schedule_.note_result(task->block, result);
    changed_.notify_all();
  }
  return std::nullopt;
}

std::optional<Task> BlockScheduler::take() {
  std::unique_lock lock(mutex_);
  for (;; wait(lock)) {
    if (std::optional<Task> task = next_unfinished()) return task;
    if (stop_.is_requested() || schedule_.is_exhausted()) return std::nullopt;
  }
}

std::optional<Task> BlockScheduler::try_take(std::uint64_t spare) {
  const std::scoped_lock lock(mutex_);
  return schedule_.tasks_due() < spare ? std::nullopt : next_unfinished();
}

void BlockScheduler::finish(const Block& block, std::span<const std::byte> result) {
  const Record record = store_.append(block, result);
  update([&] {
    finished_.emplace(block, record);
    --in_progress_;
    schedule_.note_computed(block);
    if (schedule_.needs_results()) schedule_.note_result(block, result);
  });
}

bool BlockScheduler::is_complete() const {
  const std::scoped_lock lock(mutex_);
  return schedule_.is_exhausted() && in_progress_ == 0;
}

Progress BlockScheduler::progress() const {
  const std::scoped_lock lock(mutex_);
  return schedule_.progress();
}

Record BlockScheduler::wait_for(const Block& block) {
  Record record{};
  wait_until([&] {
    const auto found = finished_.find(block);
    if (found != finished_.end()) record = found->second;
    return found != finished_.end();
  });
  return record;
}

}  // namespace fadeout

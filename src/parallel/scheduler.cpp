#include "parallel/scheduler.hpp"

#include <utility>

namespace fadeout {
namespace {

/// Records that are used soon need not be read back from the journal. This bounds their memory.
constexpr std::size_t max_cached_bytes = std::size_t{1} << 25;
constexpr std::size_t max_sent_bytes = std::size_t{1} << 26;

/// Waking the method costs as much as handling a few results. While enough tasks wait, it sleeps
/// this long.
constexpr double seconds_between_wakings = 0.3;

/// A request to stop wakes no worker, so each wait must be short.
constexpr std::chrono::milliseconds longest_wait(50);

}  // namespace

void Scheduler::submit(Bytes input, OnDone on_done) {
  const std::size_t size = input.size();
  submit([own = std::move(input)] { return own; }, size, std::move(on_done), Turn::last);
}

void Scheduler::submit(std::function<Bytes()> input, std::size_t size, OnDone on_done, Turn turn) {
  std::deque<std::uint64_t>& queue = size > max_sent_bytes ? too_large_to_send_ : waiting_;
  Open task{std::make_shared<const std::function<Bytes()>>(std::move(input)), std::move(on_done)};
  ++unanswered_;
  {
    const std::scoped_lock lock(mutex_);
    queue.insert(turn == Turn::first ? queue.begin() : queue.end(), next_number_);
    open_.emplace(next_number_++, std::move(task));
  }
  submitted_.notify_one();
}

std::vector<Stored> Scheduler::store(Bytes records) {
  const std::uint64_t offset = journal_ != nullptr ? journal_->append(records) : 0;
  const std::vector<Record> heads = records_in(records);
  std::shared_ptr<const Bytes> kept;
  if (const std::size_t size = records.capacity();
      journal_ == nullptr || *cached_ + size <= max_cached_bytes) {
    *cached_ += size;
    kept.reset(new Bytes(std::move(records)), [size, cached = cached_](const Bytes* bytes) {
      *cached -= size;
      delete bytes;
    });
  }
  std::vector<Stored> all;
  all.reserve(heads.size());
  for (const auto& [head, at] : heads) {
    Stored& one = all.emplace_back(
        Stored{{head, offset + at}, journal_ != nullptr ? &journal_->reader() : nullptr});
    if (kept) one.result = {kept, kept->data() + at + sizeof head};
  }
  return all;
}

bool Scheduler::wants_tasks() const {
  const std::scoped_lock lock(mutex_);
  return waiting_.size() < 4 * threads_ + 16;
}

void Scheduler::wait_until(const std::function<bool()>& holds,
                           const std::function<void()>& refill) {
  for (bool is_first = true;; is_first = false) {
    std::unique_lock lock(mutex_);
    if (!is_first) finished_.wait(lock, [&] { return !results_.empty() || stop_.is_requested(); });
    since_waking_ = {};
    std::vector<Finished> results = std::exchange(results_, {});
    lock.unlock();
    unanswered_ -= results.size();
    for (Finished& one : results) one.on_done(std::move(one.records));
    stop_.poll();
    refill();
    if (holds()) return;
  }
}

void Scheduler::wait_for_all(const std::function<void()>& refill) {
  wait_until([this] { return unanswered_ == 0; }, refill);
}

void Scheduler::set_progress(const Progress& progress) {
  const std::scoped_lock lock(mutex_);
  progress_ = progress;
}

void Scheduler::end() {
  const std::scoped_lock lock(mutex_);
  has_ended_ = true;
  submitted_.notify_all();
}

std::uint64_t Scheduler::seed() const { return journal_ != nullptr ? journal_->reader().seed : 0; }

std::optional<Task> Scheduler::pop(std::deque<std::uint64_t>& queue) {
  while (!queue.empty()) {
    const auto task = open_.find(queue.front());
    queue.pop_front();
    if (task != open_.end())
      return Task{task->first, [input = task->second.input] { return (*input)(); }};
  }
  return std::nullopt;
}

std::optional<Task> Scheduler::take() {
  std::unique_lock lock(mutex_);
  for (; !stop_.is_requested() && !has_ended_; submitted_.wait_for(lock, longest_wait)) {
    std::optional<Task> task = pop(too_large_to_send_);
    if (!task) task = pop(waiting_);
    if (!task) continue;
    open_.at(task->number).since_taken.emplace();
    return task;
  }
  return std::nullopt;
}

void Scheduler::finish(std::uint64_t task, Bytes records) {
  std::unique_lock lock(mutex_);
  auto entry = open_.extract(task);
  if (entry.empty()) return;
  if (const std::optional<Stopwatch>& clock = entry.mapped().since_taken)
    longest_seconds_ = std::max(longest_seconds_, clock->seconds());
  lock.unlock();
  Finished result{std::move(entry.mapped().on_done), store(std::move(records))};
  lock.lock();
  results_.push_back(std::move(result));
  const bool is_due =
      waiting_.size() < 2 * threads_ + 2 || since_waking_.seconds() > seconds_between_wakings;
  lock.unlock();
  if (is_due) finished_.notify_one();
}

void Scheduler::wake() {
  const std::scoped_lock lock(mutex_);
  finished_.notify_one();
}

std::optional<Task> Scheduler::try_take(std::size_t spare) {
  const std::scoped_lock lock(mutex_);
  return waiting_.size() > spare ? pop(waiting_) : std::nullopt;
}

void Scheduler::offer_again(std::uint64_t task) {
  const std::scoped_lock lock(mutex_);
  waiting_.push_front(task);
  submitted_.notify_one();
}

bool Scheduler::is_finished(std::uint64_t task) const {
  const std::scoped_lock lock(mutex_);
  return !open_.contains(task);
}

bool Scheduler::has_waiting_tasks() const {
  const std::scoped_lock lock(mutex_);
  return !waiting_.empty();
}

bool Scheduler::has_ended() const {
  const std::scoped_lock lock(mutex_);
  return has_ended_;
}

double Scheduler::longest_seconds() const {
  const std::scoped_lock lock(mutex_);
  return longest_seconds_;
}

std::optional<Progress> Scheduler::progress() const {
  const std::scoped_lock lock(mutex_);
  return progress_;
}

}  // namespace fadeout

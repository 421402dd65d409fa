// The scheduler runs on rank 0. A method, which is serial code on a thread of its own, submits
// tasks to it. It hands them to threads and ranks, journals their records, and gives those back to
// the method.
#pragma once

#include <condition_variable>
#include <deque>
#include <unordered_map>

#include "fadeout/study/study.hpp"
#include "parallel/job.hpp"
#include "parallel/journal.hpp"

namespace fadeout {

class Scheduler final : public TaskQueue {
 public:
  /// Takes a task's records. It is called on the method's thread, from within wait_until().
  using OnDone = std::function<void(std::vector<Stored>)>;

  enum class Turn : std::uint8_t { last, first };

  /// Without a journal, records stay in memory. `threads` is about how many there are on all ranks.
  Scheduler(Journal* journal, int threads, const StopSource& stop)
      : journal_(journal), threads_(static_cast<std::size_t>(threads)), stop_(stop) {}

  // These are for the method's thread.

  void submit(Bytes input, OnDone on_done);

  /// Submits a task whose input, of about `size` bytes, is built by whichever thread hands it on or
  /// runs it.
  void submit(std::function<Bytes()> input, std::size_t size, OnDone on_done, Turn turn);

  /// Journals records that the method has made itself.
  std::vector<Stored> store(Bytes records);

  [[nodiscard]] std::size_t threads() const { return threads_; }

  /// Returns whether so few tasks are waiting that a thread could soon lack one.
  [[nodiscard]] bool wants_tasks() const;

  /// Calls the OnDone of finished tasks until holds() is true. Before each look it calls refill(),
  /// which may submit tasks. Throws Interrupted after a stop.
  void wait_until(
      const std::function<bool()>& holds, const std::function<void()>& refill = [] {});

  /// Waits until the OnDone of every task has been called, and refill() submits no more.
  void wait_for_all(const std::function<void()>& refill = [] {});

  void set_progress(const Progress& progress);

  /// Says that no more tasks will come.
  void end();

  // Any thread may call these.

  [[nodiscard]] std::uint64_t seed() const override;
  std::optional<Task> take() override;

  /// Only the first copy of a task's records counts.
  void finish(std::uint64_t task, Bytes records) override;

  /// Lets the method see that a stop was requested.
  void wake();

  /// Returns a task for another rank without waiting, or nothing if fewer than `spare` would be
  /// left.
  std::optional<Task> try_take(std::size_t spare);

  /// Hands out a task once more, ahead of all others, unless it is finished.
  void offer_again(std::uint64_t task);

  [[nodiscard]] bool is_finished(std::uint64_t task) const;
  [[nodiscard]] bool has_waiting_tasks() const;
  [[nodiscard]] bool has_ended() const;

  /// Returns the time of the longest task that a thread of this process has finished.
  [[nodiscard]] double longest_seconds() const;

  /// Returns nothing until the method has set it.
  [[nodiscard]] std::optional<Progress> progress() const;

 private:
  struct Open {
    std::shared_ptr<const std::function<Bytes()>> input;
    OnDone on_done;
    std::optional<Stopwatch> since_taken;  // by a thread of this process
  };

  struct Finished {
    OnDone on_done;
    std::vector<Stored> records;
  };

  std::optional<Task> pop(std::deque<std::uint64_t>& queue);

  Journal* journal_;
  std::size_t threads_;
  const StopSource& stop_;
  std::size_t unanswered_ = 0;  // the tasks whose OnDone is still to be called
  /// The bytes of journalled records that are in memory too. It may outlive the scheduler.
  std::shared_ptr<std::atomic<std::size_t>> cached_ = std::make_shared<std::atomic<std::size_t>>();

  mutable std::mutex mutex_;
  std::condition_variable submitted_;
  std::condition_variable finished_;
  std::uint64_t next_number_ = 0;
  std::unordered_map<std::uint64_t, Open> open_;
  std::deque<std::uint64_t> waiting_;
  std::deque<std::uint64_t> too_large_to_send_;
  std::vector<Finished> results_;
  Stopwatch since_waking_;
  std::optional<Progress> progress_;
  double longest_seconds_ = 0;
  bool has_ended_ = false;
};

}  // namespace fadeout

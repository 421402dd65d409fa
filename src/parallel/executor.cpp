#include "parallel/executor.hpp"

#include <utility>

#include <fmt/format.h>

#include "parallel/launch.hpp"
#include "parallel/mpi_protocol.hpp"

namespace fadeout {

using namespace std::chrono_literals;

Executor::Executor(RunOptions options, Coordinator* coordinator)
    : options_(std::move(options)),
      coordinator_(coordinator),
      allocation_(coordinator != nullptr ? coordinator->communicator().allocation()
                                         : process_allocation()),
      threads_(thread_count(options_.threads, allocation_)),
      watcher_(20ms, stop_, [this] { watch_for_stop(); }) {
  if (allocation_.shares_cores()) unbind_thread();
}

int Executor::ranks() const {
  return coordinator_ != nullptr ? coordinator_->communicator().size() : 1;
}

void Executor::watch_for_stop() {
  // If only the output is left to write, an extra second may save the user from having to resume.
  const double limit = options_.max_seconds + (has_computed_all_ ? 1 : 0);
  if ((options_.stop != nullptr && *options_.stop) ||
      (options_.max_seconds > 0 && clock_.seconds() > limit)) {
    stop_.request();
  }
}

void Executor::say(const std::string& text) {
  const std::scoped_lock lock(callback_mutex_);
  if (options_.on_message) options_.on_message(text);
}

void Executor::show_progress(const BlockScheduler& scheduler) {
  const std::scoped_lock lock(callback_mutex_);
  if (options_.on_progress) options_.on_progress(scheduler.progress());
}

void Executor::warn_of_binding(int rank, int threads, int cores) {
  if (threads <= cores || std::exchange(has_warned_of_binding_, true)) return;
  const std::string bound =
      fmt::format("{} threads but is bound to {} core{}", threads, cores, cores == 1 ? "" : "s");
  say(find_launch().launcher.empty()
          ? fmt::format("warning: this process runs {}; lower --threads, or ask for more cores",
                        bound)
          : fmt::format("warning: rank {0} runs {1}; use mpirun --bind-to none or --map-by "
                        "slot:PE={2}, or srun --cpus-per-task={2}",
                        rank, bound, threads));
}

// The calling thread leads the team that computes. The consumer and the thread that talks to other
// ranks run beside that team, and mostly sleep.
bool Executor::run(const Job& job, Schedule& schedule, BlockStore& store,
                   const std::function<void(BlockScheduler&)>& consume, bool is_one_block) {
  warn_of_binding(0, threads_, allocation_.cores);
  BlockScheduler scheduler(schedule, store, stop_);
  const auto coordinate = [&] {
    coordinator_->coordinate(
        job, options_.threads, scheduler, stop_,
        [this](int rank, int threads, int cores) { warn_of_binding(rank, threads, cores); });
  };
  show_progress(scheduler);
  bool is_consumed = false;
  {
    const Ticker progress(100ms, stop_, [&] {
      show_progress(scheduler);
      if (scheduler.is_complete()) has_computed_all_ = true;
    });
    std::jthread consumer;
    std::jthread messenger;
    // If the messenger cannot start, the consumer must be told to stop before it is joined.
    stop_.guard([&] {
      consumer = start_thread([&] {
        stop_.guard([&] {
          consume(scheduler);
          is_consumed = true;
        });
      });
      if (coordinator_ != nullptr) messenger = start_thread([&] { stop_.guard(coordinate); });
    });
    work_through(scheduler, job, is_one_block ? 1 : threads_, allocation_, stop_);
    if (scheduler.is_complete()) has_computed_all_ = true;
  }
  show_progress(scheduler);
  try {
    stop_.rethrow();
  } catch (const std::exception&) {
    if (!is_consumed) throw;
    say("warning: after the work was done: " + current_error_text());
  }
  return is_consumed;
}

}  // namespace fadeout

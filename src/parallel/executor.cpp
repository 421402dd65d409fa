#include "parallel/executor.hpp"

#include <utility>

#include <fmt/format.h>

#include "parallel/coordinator.hpp"
#include "parallel/launch.hpp"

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

void Executor::show_progress(const Scheduler& scheduler) {
  const std::optional<Progress> progress = scheduler.progress();
  if (!progress) return;
  if (progress->share >= 1) has_computed_all_ = true;
  const std::scoped_lock lock(callback_mutex_);
  if (options_.on_progress) options_.on_progress(*progress);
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

// The calling thread leads the team that computes. The method and the thread that talks to other
// ranks run beside that team, and mostly sleep.
bool Executor::run(const Job& job, Journal* journal, const std::function<void(Scheduler&)>& method,
                   bool is_tiny) {
  warn_of_binding(0, threads_, allocation_.cores);
  Scheduler scheduler(journal, threads_ * ranks(), stop_);
  const auto lead = [&] {
    name_thread("method");
    method(scheduler);
    scheduler.end();
    // A thread may still be at work on a second copy of a task.
    if (coordinator_ != nullptr) stop_.request();
  };
  const auto coordinate = [&] {
    name_thread("messages");
    coordinator_->coordinate(
        job, options_.threads, scheduler, stop_,
        {[this](int rank, int threads, int cores) { warn_of_binding(rank, threads, cores); },
         [this](const std::string& text) { say("warning: " + text); }});
  };
  {
    const Ticker progress(100ms, stop_, [&] { show_progress(scheduler); });
    std::jthread leader;
    std::jthread messenger;
    // If the messenger cannot start, the method must be told to stop before it is joined.
    stop_.guard([&] {
      leader = start_thread([&] { stop_.guard(lead); });
      if (coordinator_ != nullptr) messenger = start_thread([&] { stop_.guard(coordinate); });
    });
    work_through(scheduler, job, is_tiny ? 1 : threads_, allocation_, stop_);
    scheduler.wake();
  }
  show_progress(scheduler);
  try {
    stop_.rethrow();
  } catch (const std::exception&) {
    if (!scheduler.has_ended()) throw;
    say("warning: after the work was done: " + current_error_text());
  }
  return scheduler.has_ended();
}

}  // namespace fadeout

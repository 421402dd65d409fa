#include "parallel/coordinator.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "parallel/protocol.hpp"
#include "random/simd.hpp"
#include "scenario/diagnostics.hpp"

namespace fadeout {
namespace {

/// A rank that has said nothing for this long has hung, or lost its link.
constexpr double longest_silence = 5 * protocol::seconds_between_pulses;

/// When no other work is left, a task is overdue after this many times what the longest task of a
/// usual rank takes, and these seconds more.
constexpr double overdue_ratio = 3;
constexpr double overdue_seconds = 5;

/// A clock that stands still while the process does, as when its whole job is suspended.
class WakingClock {
 public:
  double seconds() {
    return seconds_ += std::min(std::exchange(since_read_, {}).seconds(), longest_step);
  }

 private:
  static constexpr double longest_step = 0.25;

  Stopwatch since_read_;
  double seconds_ = 0;
};

class Dispatcher {
 public:
  Dispatcher(Communicator& communicator, const Job& job, Scheduler& scheduler, StopSource& stop,
             const Coordinator::Listener& listener)
      : communicator_(communicator),
        job_(job),
        scheduler_(scheduler),
        stop_(stop),
        listener_(listener),
        ranks_(static_cast<std::size_t>(communicator.size())),
        present_(communicator.size() - 1) {}

  void run() {
    for (double next_look = 0; !stop_.is_requested() && !scheduler_.has_ended();) {
      const bool received = receive_one();
      stop_.guard([&] {
        if (!received && now_ >= next_look) {
          look_for_laggards();
          next_look = now_ + 0.25;
        }
        hand_out();
      });
      if (!received) std::this_thread::sleep_for(protocol::pause_for(communicator_));
    }
    communicator_.send_to_others(protocol::end, {});
    wait_for_byes();
  }

 private:
  struct Held {
    double since = 0;
    bool is_overdue = false;
  };

  struct Rank {
    int threads = 0;
    std::map<std::uint64_t, Held> tasks;  // by their numbers
    double last_heard = 0;
    double longest_task = 0;
    bool is_named = false;  // in a warning
    bool has_left = false;

    /// It gets no more tasks until it has caught up.
    [[nodiscard]] bool lags() const {
      return std::ranges::any_of(tasks, [](const auto& task) { return task.second.is_overdue; });
    }
  };

  Rank& rank(int id) { return ranks_[static_cast<std::size_t>(id)]; }

  bool receive_one() {
    std::optional<Message> message = communicator_.receive();
    now_ = clock_.seconds();
    if (message) stop_.guard([&] { handle(*message); });
    return message.has_value();
  }

  void handle(Message& message) {
    Rank& own = rank(message.rank);
    own.last_heard = now_;
    ByteReader in(message.bytes);
    if (message.tag == protocol::hello) {
      const auto hello = in.get<protocol::Hello>();
      all_threads_ += static_cast<std::size_t>(own.threads = hello.threads);
      with_room_.insert(message.rank);
      listener_.on_join(message.rank, hello.threads, hello.cores);
    } else if (message.tag == protocol::records) {
      const std::uint64_t number = protocol::take_number(message.bytes);
      own.longest_task = std::max(own.longest_task, now_ - own.tasks.at(number).since);
      own.tasks.erase(number);
      if (!own.lags()) with_room_.insert(message.rank);
      scheduler_.finish(number, std::move(message.bytes));
    } else if (message.tag == protocol::stopping) {
      if (message.bytes.empty()) throw Interrupted{};
      const std::string text = fmt::format("on rank {}: {}", message.rank, in.get_text());
      if (in.get<bool>()) throw InputError(text);
      throw std::runtime_error(text);
    } else if (message.tag == protocol::bye) {
      own.has_left = true;
      --present_;
    }
  }

  /// Sends tasks to the ranks that have room. While tasks are few, no rank gets one in reserve,
  /// since a thread elsewhere may come free first.
  void hand_out() {
    for (auto id = with_room_.begin(); id != with_room_.end() && scheduler_.has_waiting_tasks();) {
      Rank& own = rank(*id);
      const auto threads = static_cast<std::size_t>(own.threads);
      while (own.tasks.size() < threads + (threads + 3) / 4) {
        const std::optional<Task> task =
            scheduler_.try_take(own.tasks.size() < threads ? 0 : all_threads_ + ranks_.size());
        if (!task) break;
        Bytes bytes = task->input();
        Bytes context;
        ByteWriter own_context(context);
        job_.write_context(ByteReader(bytes), own_context);
        ByteWriter out(bytes);
        out.put_all(std::span(context));
        out.put(task->number);
        communicator_.send({*id, protocol::task, std::move(bytes)});
        own.tasks[task->number] = {now_};
      }
      id = own.tasks.size() >= threads ? with_room_.erase(id) : std::next(id);
    }
  }

  /// Returns the age at which a task is overdue. It goes by the middle rank, so that a slow one
  /// does not set its own standard.
  [[nodiscard]] double patience() const {
    std::vector<double> longest{scheduler_.longest_seconds()};
    for (const Rank& one : ranks_) longest.push_back(one.longest_task);
    std::erase(longest, 0.0);
    if (longest.empty() || scheduler_.has_waiting_tasks()) return unbounded_seconds;
    const auto middle = longest.begin() + (std::ssize(longest) - 1) / 2;
    std::ranges::nth_element(longest, middle);
    return overdue_seconds + overdue_ratio * *middle;
  }

  void look_for_laggards() {
    const double oldest = now_ - patience();
    for (int id = 1; id < communicator_.size(); ++id) {
      Rank& own = rank(id);
      const bool is_silent = now_ - own.last_heard > longest_silence;
      for (auto& [number, held] : own.tasks) {
        // A task that only took long is no reason for a warning, unless another rank was faster.
        if (held.is_overdue && scheduler_.is_finished(number)) name(id, is_silent);
        if (held.is_overdue || (!is_silent && held.since > oldest)) continue;
        held.is_overdue = true;
        with_room_.erase(id);
        scheduler_.offer_again(number);
      }
      if (is_silent) name(id, true);
    }
  }

  void name(int id, bool is_silent) {
    constexpr int most_named = 20;
    if (std::exchange(rank(id).is_named, true) || ++named_ > most_named) return;
    listener_.on_warning(fmt::format(
        "rank {} on the host {} {}; the other ranks take over its work{}", id,
        communicator_.host_of(id), is_silent ? "does not answer" : "is far slower than the others",
        named_ == most_named ? ". No further ranks will be named" : ""));
  }

  /// A stop must be quick, since the job's time is about to run out.
  void wait_for_byes() {
    const double longest_wait = scheduler_.has_ended() ? 5 : 1;
    for (double last_heard = now_; present_ > 0 && now_ - last_heard < longest_wait;) {
      if (receive_one()) {
        last_heard = now_;
      } else {
        std::this_thread::sleep_for(std::chrono::microseconds(200));
      }
    }
    for (int id = 1; id < communicator_.size(); ++id) {
      if (rank(id).has_left) continue;
      name(id, true);
      communicator_.abandon();
    }
  }

  static constexpr double unbounded_seconds = std::numeric_limits<double>::infinity();

  Communicator& communicator_;
  const Job& job_;
  Scheduler& scheduler_;
  StopSource& stop_;
  const Coordinator::Listener& listener_;
  std::vector<Rank> ranks_;
  std::set<int> with_room_;  // ranks that may have room for a task
  std::size_t all_threads_ = 0;
  int present_;
  int named_ = 0;
  WakingClock clock_;
  double now_ = 0;
};

}  // namespace

Coordinator::~Coordinator() {
  if (!has_sent_job_) communicator_.send_to_others(protocol::job, {});
}

void Coordinator::coordinate(const Job& job, int threads, Scheduler& scheduler, StopSource& stop,
                             const Listener& listener) {
  Bytes bytes;
  ByteWriter out(bytes);
  out.put(scheduler.seed());
  out.put(threads);
  out.put(active_simd());
  out.put_text(job.method());
  job.write(out);
  communicator_.send_to_others(protocol::job, std::move(bytes));
  has_sent_job_ = true;
  Dispatcher(communicator_, job, scheduler, stop, listener).run();
}

}  // namespace fadeout

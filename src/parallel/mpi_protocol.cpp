#include "parallel/mpi_protocol.hpp"

#include <fmt/format.h>

#include <deque>
#include <set>
#include <utility>

#include "parallel/threads.hpp"
#include "random/simd.hpp"

namespace fadeout {
namespace {

using namespace std::chrono_literals;

enum Tag : std::uint8_t {
  job_tag,
  task_tag,
  end_tag,
  hello_tag,
  result_tag,
  stopping_tag,
  bye_tag
};

struct Hello {
  int threads;
  int cores;
};

template <class T>
Bytes bytes_of(const T& value) {
  Bytes bytes;
  ByteWriter(bytes).put(value);
  return bytes;
}

Bytes bytes_of(const Block& block, std::span<const std::byte> payload) {
  Bytes bytes = bytes_of(block);
  ByteWriter(bytes).put_all(payload);
  return bytes;
}

Task task_of(const Message& message) {
  ByteReader in(message.bytes);
  const auto block = in.get<Block>();
  return {block, {in.rest().begin(), in.rest().end()}};
}

/// Returns how long to sleep between polls. Ranks hold a task in reserve, so a long sleep is
/// harmless unless a message is under way.
std::chrono::microseconds pause_for(const Communicator& communicator) {
  return communicator.is_busy() ? 100us : 2ms;
}

class Dispatcher {
 public:
  Dispatcher(Communicator& communicator, BlockScheduler& scheduler, StopSource& stop,
             const Coordinator::OnJoin& on_join)
      : communicator_(communicator),
        scheduler_(scheduler),
        stop_(stop),
        on_join_(on_join),
        ranks_(static_cast<std::size_t>(communicator.size())),
        present_(communicator.size() - 1) {}

  void run() {
    while (!stop_.is_requested() && !scheduler_.is_complete()) {
      const bool received = receive_one();
      stop_.guard([&] { hand_out(); });
      if (!received) std::this_thread::sleep_for(pause_for(communicator_));
    }
    communicator_.send_to_others(end_tag, {});
    constexpr double max_silence = 60;
    for (Stopwatch silence; present_ > 0;) {
      if (receive_one()) {
        silence = {};
      } else if (silence.seconds() > max_silence) {
        communicator_.abandon();
        throw std::runtime_error(fmt::format("{} of the ranks do not answer", present_));
      } else {
        std::this_thread::sleep_for(200us);
      }
    }
  }

 private:
  struct Rank {
    int threads = 0;
    int tasks = 0;
  };

  bool receive_one() {
    const std::optional<Message> message = communicator_.receive();
    if (message) stop_.guard([&] { handle(*message); });
    return message.has_value();
  }

  void handle(const Message& message) {
    Rank& rank = ranks_[static_cast<std::size_t>(message.rank)];
    ByteReader in(message.bytes);
    if (message.tag == hello_tag) {
      const auto hello = in.get<Hello>();
      all_threads_ += static_cast<std::uint64_t>(rank.threads = hello.threads);
      with_room_.insert(message.rank);
      on_join_(message.rank, hello.threads, hello.cores);
    } else if (message.tag == result_tag) {
      const auto block = in.get<Block>();
      --rank.tasks;
      with_room_.insert(message.rank);
      scheduler_.finish(block, in.rest());
    } else if (message.tag == stopping_tag) {
      if (message.bytes.empty()) throw Interrupted{};
      const std::string text = fmt::format("on rank {}: {}", message.rank, in.get_text());
      if (in.get<bool>()) throw InputError(text);
      throw std::runtime_error(text);
    } else {
      --present_;
    }
  }

  /// Sends tasks to the ranks that have room. Near the end of the work no rank gets a task in
  /// reserve, since a thread elsewhere may come free first.
  void hand_out() {
    for (auto id = with_room_.begin(); id != with_room_.end();) {
      Rank& rank = ranks_[static_cast<std::size_t>(*id)];
      const int most = rank.threads + (rank.threads + 3) / 4;
      for (; rank.tasks < most; ++rank.tasks) {
        const std::optional<Task> task =
            scheduler_.try_take(rank.tasks < rank.threads ? 0 : all_threads_ + ranks_.size());
        if (!task) break;
        communicator_.send({*id, task_tag, bytes_of(task->block, task->input)});
      }
      id = rank.tasks >= rank.threads ? with_room_.erase(id) : std::next(id);
    }
  }

  Communicator& communicator_;
  BlockScheduler& scheduler_;
  StopSource& stop_;
  const Coordinator::OnJoin& on_join_;
  std::vector<Rank> ranks_;
  std::set<int> with_room_;  // ranks that may have room for a block
  std::uint64_t all_threads_ = 0;
  int present_;
};

/// Passes tasks and results between a rank's computing threads and the thread that talks to rank 0.
class Mailbox final : public TaskQueue {
 public:
  Mailbox(Communicator& communicator, StopSource& stop)
      : communicator_(communicator), stop_(stop) {}

  std::optional<Task> take() override {
    std::unique_lock lock(mutex_);
    delivered_.wait(lock, [&] { return !tasks_.empty() || stop_.is_requested(); });
    if (stop_.is_requested()) return std::nullopt;
    Task task = std::move(tasks_.front());
    tasks_.pop_front();
    return task;
  }

  void finish(const Block& block, std::span<const std::byte> result) override {
    post(result_tag, bytes_of(block, result));
  }

  void post(Tag tag, Bytes bytes) {
    const std::scoped_lock lock(mutex_);
    outbox_.push_back({0, tag, std::move(bytes)});
    posted_.notify_one();
  }

  /// Carries messages both ways until rank 0 ends the run.
  void exchange_messages(const std::atomic<bool>& signalled) {
    for (bool told = false, ended = false; !ended;) {
      if (signalled) stop_.request();
      if (stop_.is_requested() && !std::exchange(told, true))
        communicator_.send({0, stopping_tag, reason_to_stop()});
      stop_.guard([&] { flush(); });
      const std::optional<Message> message = communicator_.receive();
      std::unique_lock lock(mutex_);
      ended = message && message->tag == end_tag;
      if (ended) stop_.request();
      if (message && !ended) tasks_.push_back(task_of(*message));
      if (message || stop_.is_requested()) delivered_.notify_all();
      if (!message && outbox_.empty()) posted_.wait_for(lock, pause_for(communicator_));
    }
  }

  void flush() {
    std::unique_lock lock(mutex_);
    std::vector<Message> messages = std::exchange(outbox_, {});
    lock.unlock();
    for (Message& message : messages) communicator_.send(std::move(message));
  }

 private:
  [[nodiscard]] Bytes reason_to_stop() const {
    Bytes bytes;
    try {
      stop_.rethrow();
    } catch (const std::exception& error) {
      ByteWriter(bytes).put_text(current_error_text());
      ByteWriter(bytes).put(dynamic_cast<const InputError*>(&error) != nullptr);
    }
    return bytes;
  }

  Communicator& communicator_;
  StopSource& stop_;
  std::mutex mutex_;
  std::condition_variable delivered_;
  std::condition_variable posted_;
  std::deque<Task> tasks_;
  std::vector<Message> outbox_;
};

}  // namespace

Coordinator::~Coordinator() {
  if (!has_sent_job_) communicator_.send_to_others(job_tag, {});
}

void Coordinator::coordinate(const Job& job, int threads, BlockScheduler& scheduler,
                             StopSource& stop, const OnJoin& on_join) {
  Bytes bytes;
  ByteWriter out(bytes);
  out.put(threads);
  out.put(active_simd());
  out.put_text(job.method());
  job.write(out);
  communicator_.send_to_others(job_tag, std::move(bytes));
  has_sent_job_ = true;
  Dispatcher(communicator_, scheduler, stop, on_join).run();
}

void serve(Communicator& communicator, JobReader read_job, int own_threads,
           const std::atomic<bool>& signalled) {
  std::optional<Message> first;
  while (!(first = communicator.receive())) std::this_thread::sleep_for(500us);
  if (first->bytes.empty()) return;

  StopSource stop;
  Mailbox mailbox(communicator, stop);
  const CpuAllocation allocation = communicator.allocation();
  if (allocation.shares_cores()) unbind_thread();
  std::jthread messenger;
  stop.guard([&] {
    messenger = start_thread([&] { mailbox.exchange_messages(signalled); });
    ByteReader in(first->bytes);
    const int common_threads = in.get<int>();
    const int threads = thread_count(own_threads > 0 ? own_threads : common_threads, allocation);
    use_simd(in.get<Simd>());
    const std::unique_ptr<Job> job = read_job(in.get_text(), in);
    mailbox.post(hello_tag, bytes_of(Hello{threads, allocation.cores}));
    work_through(mailbox, *job, threads, allocation, stop);
  });
  if (messenger.joinable()) {
    messenger.join();
  } else {
    mailbox.exchange_messages(signalled);  // Rank 0 must still hear of the failure.
  }
  stop.guard([&] { mailbox.flush(); });
  communicator.send({0, bye_tag, {}});
}

}  // namespace fadeout

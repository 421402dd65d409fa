#include "parallel/serve.hpp"

#include <deque>
#include <utility>

#include "fadeout/scenario/error.hpp"
#include "parallel/protocol.hpp"
#include "parallel/threads.hpp"
#include "random/simd.hpp"

namespace fadeout {
namespace {

/// Passes tasks and records between a rank's computing threads and the thread that talks to rank 0.
class Mailbox final : public TaskQueue {
 public:
  Mailbox(Communicator& communicator, StopSource& stop, std::uint64_t seed)
      : communicator_(communicator), stop_(stop), seed_(seed) {}

  [[nodiscard]] std::uint64_t seed() const override { return seed_; }

  std::optional<Task> take() override {
    std::unique_lock lock(mutex_);
    delivered_.wait(lock, [&] { return !tasks_.empty() || stop_.is_requested(); });
    if (stop_.is_requested()) return std::nullopt;
    Task task = std::move(tasks_.front());
    tasks_.pop_front();
    return task;
  }

  void finish(std::uint64_t task, Bytes records) override {
    ByteWriter(records).put(task);
    post(protocol::records, std::move(records));
  }

  void post(protocol::Tag tag, Bytes bytes) {
    const std::scoped_lock lock(mutex_);
    outbox_.push_back({0, tag, std::move(bytes)});
    posted_.notify_one();
  }

  /// Carries messages both ways until rank 0 ends the run. It does not wait for the threads to
  /// stop.
  void exchange_messages(const std::atomic<bool>& signalled) {
    for (bool told = false, ended = false; !ended;) {
      if (signalled) stop_.request();
      if (stop_.is_requested() && !std::exchange(told, true))
        communicator_.send({0, protocol::stopping, reason_to_stop()});
      if (silence_.seconds() > protocol::seconds_between_pulses) post(protocol::pulse, {});
      stop_.guard([&] { flush(); });
      std::optional<Message> message = communicator_.receive();
      std::unique_lock lock(mutex_);
      ended = message && message->tag == protocol::end;
      if (ended) stop_.request();
      if (message && !ended) {
        const std::uint64_t number = protocol::take_number(message->bytes);
        // A task is run once, so its input can be given away.
        tasks_.push_back(
            {number, [input = std::move(message->bytes)]() mutable { return std::move(input); }});
      }
      if (message || stop_.is_requested()) delivered_.notify_all();
      if (!message && outbox_.empty()) posted_.wait_for(lock, protocol::pause_for(communicator_));
    }
    stop_.guard([&] { flush(); });
    communicator_.send({0, protocol::bye, {}});
    while (communicator_.is_busy()) {
      communicator_.receive();
      std::this_thread::sleep_for(protocol::pause_for(communicator_));
    }
  }

 private:
  void flush() {
    std::unique_lock lock(mutex_);
    std::vector<Message> messages = std::exchange(outbox_, {});
    lock.unlock();
    if (!messages.empty()) silence_ = {};
    for (Message& message : messages) communicator_.send(std::move(message));
  }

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
  std::uint64_t seed_;
  Stopwatch silence_;
  std::mutex mutex_;
  std::condition_variable delivered_;
  std::condition_variable posted_;
  std::deque<Task> tasks_;
  std::vector<Message> outbox_;
};

}  // namespace

void serve(Communicator& communicator, JobReader read_job, int own_threads,
           const std::atomic<bool>& signalled) {
  std::optional<Message> first;
  while (!(first = communicator.receive()))
    std::this_thread::sleep_for(std::chrono::microseconds(500));
  if (first->bytes.empty()) return;

  StopSource stop;
  ByteReader in(first->bytes);
  Mailbox mailbox(communicator, stop, in.get<std::uint64_t>());
  const CpuAllocation allocation = communicator.allocation();
  if (allocation.shares_cores()) unbind_thread();
  std::jthread messenger;
  stop.guard([&] {
    messenger = start_thread([&] { mailbox.exchange_messages(signalled); });
    const int common_threads = in.get<int>();
    const int threads = thread_count(own_threads > 0 ? own_threads : common_threads, allocation);
    use_simd(in.get<Simd>());
    const std::unique_ptr<Job> job = read_job(in.get_text(), in);
    Bytes hello;
    ByteWriter(hello).put(protocol::Hello{threads, allocation.cores});
    mailbox.post(protocol::hello, std::move(hello));
    work_through(mailbox, *job, threads, allocation, stop);
  });
  // Without its thread, rank 0 must still hear of the failure.
  if (!messenger.joinable()) mailbox.exchange_messages(signalled);
}

}  // namespace fadeout

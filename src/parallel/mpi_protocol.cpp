#include "parallel/mpi_protocol.hpp"

#include <set>

#include "scenario/load.hpp"

namespace fadeout {
namespace {

using namespace std::chrono_literals;

enum Tag : std::uint8_t {
  briefing_tag,
  block_tag,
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

/// Ranks hold a block in reserve, so nothing waits on this sleep but a message under way.
std::chrono::microseconds pause_for(const Communicator& communicator) {
  return communicator.is_busy() ? 100us : 2ms;
}

class Dispatcher {
 public:
  Dispatcher(Communicator& communicator, BlockScheduler& scheduler, StopSource& stop,
             const Coordinator::Greeter& greet)
      : communicator_(communicator),
        ledger_(scheduler),
        stop_(stop),
        greet_(greet),
        ranks_(static_cast<std::size_t>(communicator.size())),
        present_(communicator.size() - 1) {}

  void run() {
    while (!stop_.is_requested() && !ledger_.is_complete()) {
      const bool heard = listen();
      stop_.guard([&] { hand_out(); });
      if (!heard) std::this_thread::sleep_for(pause_for(communicator_));
    }
    communicator_.send_to_others(end_tag, {});
    constexpr double patience = 60;
    for (Stopwatch silence; present_ > 0;) {
      if (listen()) {
        silence = {};
      } else if (silence.seconds() > patience) {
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
    int blocks = 0;
  };

  bool listen() {
    const std::optional<Message> message = communicator_.receive();
    if (message) stop_.guard([&] { hear(*message); });
    return message.has_value();
  }

  void hear(const Message& message) {
    Rank& rank = ranks_[static_cast<std::size_t>(message.rank)];
    ByteReader in(message.bytes);
    if (message.tag == hello_tag) {
      const auto hello = in.get<Hello>();
      all_threads_ += static_cast<std::uint64_t>(rank.threads = hello.threads);
      hungry_.insert(message.rank);
      greet_(message.rank, hello.threads, hello.cores);
    } else if (message.tag == result_tag) {
      const auto block = in.get<Block>();
      --rank.blocks;
      hungry_.insert(message.rank);
      ledger_.finish(block, in.rest());
    } else if (message.tag == stopping_tag) {
      if (message.bytes.empty()) throw Interrupted{};
      throw std::runtime_error(fmt::format("on rank {}: {}", message.rank, in.get_text()));
    } else {
      --present_;
    }
  }

  /// Near the end no block is held in reserve, since some other thread may come free first.
  void hand_out() {
    for (auto id = hungry_.begin(); id != hungry_.end();) {
      Rank& rank = ranks_[static_cast<std::size_t>(*id)];
      const int most = rank.threads + (rank.threads + 3) / 4;
      for (; rank.blocks < most; ++rank.blocks) {
        const std::optional<Block> block =
            ledger_.try_take(rank.blocks < rank.threads ? 0 : all_threads_ + ranks_.size());
        if (!block) break;
        communicator_.send({*id, block_tag, bytes_of(*block)});
      }
      id = rank.blocks >= rank.threads ? hungry_.erase(id) : std::next(id);
    }
  }

  Communicator& communicator_;
  BlockScheduler& ledger_;
  StopSource& stop_;
  const Coordinator::Greeter& greet_;
  std::vector<Rank> ranks_;
  std::set<int> hungry_;  // ranks that may have room for a block
  std::uint64_t all_threads_ = 0;
  int present_;
};

/// Stands between a rank's threads and the one that talks to rank 0.
class Mailbox final : public BlockQueue {
 public:
  Mailbox(Communicator& communicator, StopSource& stop)
      : communicator_(communicator), stop_(stop) {}

  std::optional<Block> take() override {
    std::unique_lock lock(mutex_);
    delivered_.wait(lock, [&] { return !blocks_.empty() || stop_.is_requested(); });
    if (stop_.is_requested()) return std::nullopt;
    const Block block = blocks_.front();
    blocks_.pop_front();
    return block;
  }

  void finish(const Block& block, std::span<const std::byte> result) override {
    Bytes bytes = bytes_of(block);
    ByteWriter(bytes).put_all(result);
    post(result_tag, std::move(bytes));
  }

  void post(Tag tag, Bytes bytes) {
    const std::scoped_lock lock(mutex_);
    outbox_.push_back({0, tag, std::move(bytes)});
    posted_.notify_one();
  }

  /// Carries messages both ways until rank 0 ends the run.
  void carry(const std::atomic<bool>& signalled) {
    for (bool told = false, ended = false; !ended;) {
      if (signalled) stop_.request();
      if (stop_.is_requested() && !std::exchange(told, true))
        communicator_.send({0, stopping_tag, excuse()});
      stop_.guard([&] { flush(); });
      const std::optional<Message> message = communicator_.receive();
      std::unique_lock lock(mutex_);
      ended = message && message->tag == end_tag;
      if (ended) stop_.request();
      if (message && !ended) blocks_.push_back(ByteReader(message->bytes).get<Block>());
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
  [[nodiscard]] Bytes excuse() const {
    Bytes bytes;
    try {
      stop_.rethrow();
    } catch (const std::exception&) {
      ByteWriter(bytes).put_text(current_error_text());
    }
    return bytes;
  }

  Communicator& communicator_;
  StopSource& stop_;
  std::mutex mutex_;
  std::condition_variable delivered_;
  std::condition_variable posted_;
  std::deque<Block> blocks_;
  std::vector<Message> outbox_;
};

}  // namespace

Coordinator::~Coordinator() {
  if (!briefed_) communicator_.send_to_others(briefing_tag, {});
}

void Coordinator::coordinate(const Briefing& briefing, BlockScheduler& scheduler, StopSource& stop,
                             const Greeter& greet) {
  Bytes bytes;
  ByteWriter out(bytes);
  out.put(briefing.threads);
  out.put(briefing.simd);
  out.put(latest_revision);
  out.put(briefing.revision);
  out.put_text(briefing.scenario);
  communicator_.send_to_others(briefing_tag, std::move(bytes));
  briefed_ = true;
  Dispatcher(communicator_, scheduler, stop, greet).run();
}

void serve(Communicator& communicator, const std::atomic<bool>& signalled) {
  std::optional<Message> briefing;
  while (!(briefing = communicator.receive())) std::this_thread::sleep_for(500us);
  if (briefing->bytes.empty()) return;

  StopSource stop;
  Mailbox mailbox(communicator, stop);
  const CpuAllocation allocation = communicator.allocation();
  std::jthread carrier;
  stop.guard([&] {
    carrier = start_thread([&] { mailbox.carry(signalled); });
    ByteReader in(briefing->bytes);
    const int threads = thread_count(in.get<int>(), allocation);
    use_simd(in.get<Simd>());
    if (in.get<int>() != latest_revision) {
      throw std::runtime_error("this rank runs a build of fadeout whose results differ");
    }
    const int revision = in.get<int>();
    Scenario scenario = parse_scenario(in.get_text(), "scenario", model_schemas());
    scenario.revision = revision;
    const Experiment experiment(std::move(scenario));
    mailbox.post(hello_tag, bytes_of(Hello{threads, allocation.cores}));
    work(experiment, mailbox, threads, stop);
  });
  if (carrier.joinable()) {
    carrier.join();
  } else {
    mailbox.carry(signalled);  // Rank 0 must still hear of the failure.
  }
  stop.guard([&] { mailbox.flush(); });
  communicator.send({0, bye_tag, {}});
}

}  // namespace fadeout

// This is the only file that calls MPI.
#include "parallel/communicator.hpp"

#include <algorithm>
#include <cstdlib>
#include <deque>
#include <limits>
#include <thread>

#include "fadeout/scenario/error.hpp"

#ifdef FADEOUT_MPI
#include <mpi.h>
#endif

namespace fadeout {
namespace {

bool is_above_one(const char* variable) {
  const char* text = std::getenv(variable);
  return text != nullptr && std::strtol(text, nullptr, 10) > 1;
}

#ifdef FADEOUT_MPI

/// MPI's default error handler ends the whole job, so no call needs checking.
class MpiCommunicator final : public Communicator {
 public:
  MpiCommunicator() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
    if (provided < MPI_THREAD_SERIALIZED) {
      MPI_Finalize();
      throw std::runtime_error("this MPI library lacks MPI_THREAD_SERIALIZED");
    }
    find_allocation();
  }
  MpiCommunicator(const MpiCommunicator&) = delete;
  MpiCommunicator& operator=(const MpiCommunicator&) = delete;

  // A launcher ends all ranks once one has failed, so every rank waits here until rank 0 has
  // printed its messages.
  ~MpiCommunicator() override {
    if (abandoned_) MPI_Abort(MPI_COMM_WORLD, 1);
    MPI_Request barrier = MPI_REQUEST_NULL;
    MPI_Ibarrier(MPI_COMM_WORLD, &barrier);
    while (!is_done(barrier) || is_busy()) {
      receive();
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    MPI_Finalize();
  }

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return size_; }
  [[nodiscard]] CpuAllocation allocation() const override { return allocation_; }
  [[nodiscard]] bool is_busy() const override { return !outgoing_.empty() || !incoming_.empty(); }
  void abandon() override { abandoned_ = true; }

  void send(Message message) override {
    post(message.rank, message.tag, std::make_shared<const Bytes>(std::move(message.bytes)));
  }

  void send_to_others(int tag, Bytes bytes) override {
    const auto shared = std::make_shared<const Bytes>(std::move(bytes));
    for (int other = 0; other < size_; ++other) {
      if (other != rank_) post(other, tag, shared);
    }
  }

  std::optional<Message> receive() override {
    while (!outgoing_.empty() && is_done(outgoing_.front().request)) outgoing_.pop_front();
    while (incoming_.size() < max_incoming && accept()) {
    }
    if (incoming_.empty() || !is_done(incoming_.front().request)) return std::nullopt;
    Message message = std::move(incoming_.front().message);
    incoming_.pop_front();
    return message;
  }

 private:
  static constexpr std::size_t max_incoming = 16;

  struct Outgoing {
    std::shared_ptr<const Bytes> bytes;
    MPI_Request request = MPI_REQUEST_NULL;
  };
  struct Incoming {
    Message message;
    MPI_Request request = MPI_REQUEST_NULL;
  };

  static bool is_done(MPI_Request& request) {
    int done = 0;
    MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    return done != 0;
  }

  void find_allocation() {
    MPI_Comm node = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    int neighbours = 0;
    MPI_Comm_size(node, &neighbours);
    const CoreSet own = allowed_cores();
    std::vector<CoreSet> all(static_cast<std::size_t>(neighbours));
    MPI_Allgather(&own, sizeof own, MPI_BYTE, all.data(), sizeof own, MPI_BYTE, node);
    MPI_Comm_free(&node);
    allocation_ = allocation_among(own, all);
  }

  void post(int to, int tag, const std::shared_ptr<const Bytes>& bytes) {
    if (bytes->size() > std::numeric_limits<int>::max()) {
      throw std::runtime_error("a block's result is too large for MPI; raise output.every");
    }
    MPI_Isend(bytes->data(), static_cast<int>(bytes->size()), MPI_BYTE, to, tag, MPI_COMM_WORLD,
              &outgoing_.emplace_back(Outgoing{bytes}).request);
  }

  /// Starts to receive a message, if one has been announced.
  bool accept() {
    int found = 0;
    MPI_Message handle = MPI_MESSAGE_NULL;
    MPI_Status status;
    MPI_Improbe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &found, &handle, &status);
    if (found == 0) return false;
    int size = 0;
    MPI_Get_count(&status, MPI_BYTE, &size);
    Incoming& in = incoming_.emplace_back(
        Incoming{{status.MPI_SOURCE, status.MPI_TAG, Bytes(static_cast<std::size_t>(size))}});
    MPI_Imrecv(in.message.bytes.data(), size, MPI_BYTE, &handle, &in.request);
    return true;
  }

  int rank_ = 0;
  int size_ = 1;
  CpuAllocation allocation_;
  bool abandoned_ = false;
  std::deque<Outgoing> outgoing_;
  std::deque<Incoming> incoming_;
};

#endif

}  // namespace

std::unique_ptr<Communicator> join_ranks() {
#ifdef FADEOUT_MPI
  for (const char* variable : {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"}) {
    if (std::getenv(variable) != nullptr) return std::make_unique<MpiCommunicator>();
  }
  if (is_above_one("SLURM_STEP_NUM_TASKS")) {
    throw InputError(
        "srun started several tasks without MPI, so each would run the whole study; "
        "use srun --mpi=pmix");
  }
#else
  if (std::ranges::any_of(std::array{"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"},
                          is_above_one)) {
    throw InputError("this fadeout was built without MPI; start one process, or use --shard");
  }
#endif
  return nullptr;
}

}  // namespace fadeout

// This is the only file that calls MPI.
#include "parallel/communicator.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdio>
#include <ctime>
#include <limits>
#include <list>
#include <set>
#include <thread>

#include "parallel/threads.hpp"
#include "scenario/diagnostics.hpp"

#ifdef FADEOUT_MPI
#include <mpi.h>
#endif

namespace fadeout {
namespace {

constexpr std::string_view how_to_run_alone =
    "if this process is meant to work alone, or on a shard of its own, add --no-mpi";

#ifdef FADEOUT_MPI

/// Returns the name and version of the MPI library, such as "Open MPI v4.1.4".
std::string library_name() {
  std::string text(MPI_MAX_LIBRARY_VERSION_STRING, '\0');
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  std::string name;
  for (const char letter : text.substr(0, text.find_first_of(std::string_view(",\n\0", 3)))) {
    if (letter != ' ' && letter != '\t') {
      name += letter;
    } else if (!name.ends_with(' ')) {
      name += ' ';
    }
  }
  return name;
}

/// Prints a warning if it lives for 10 s. MPI waits without end for ranks that never start it.
class SlowStartWarning {
 public:
  SlowStartWarning() {
    sigevent event{};
    event.sigev_notify = SIGEV_THREAD;
    event.sigev_notify_function = [](sigval) {
      const std::string text = fmt::format(
          "fadeout: warning: still waiting for the other ranks; {}\n", how_to_run_alone);
      static_cast<void>(std::fputs(text.c_str(), stderr));
    };
    const itimerspec delay{.it_value = {.tv_sec = 10}};
    exists_ = timer_create(CLOCK_MONOTONIC, &event, &timer_) == 0;
    if (exists_) timer_settime(timer_, 0, &delay, nullptr);
  }
  SlowStartWarning(const SlowStartWarning&) = delete;
  SlowStartWarning& operator=(const SlowStartWarning&) = delete;
  ~SlowStartWarning() {
    if (exists_) timer_delete(timer_);
  }

 private:
  timer_t timer_{};
  bool exists_ = false;
};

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

  ~MpiCommunicator() override {
    // The other ranks would wait for ever for one that an error has taken out of the job.
    if (!has_finished_) MPI_Abort(MPI_COMM_WORLD, 1);
    if (group_ != MPI_COMM_WORLD) MPI_Comm_free(&group_);
    if (leaders_ != MPI_COMM_WORLD && leaders_ != MPI_COMM_NULL) MPI_Comm_free(&leaders_);
    MPI_Finalize();
  }

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return size_; }
  [[nodiscard]] CpuAllocation allocation() const override { return allocation_; }
  [[nodiscard]] std::string host_of(int rank) const override {
    return hosts_.at(static_cast<std::size_t>(rank)).data();
  }

  // A message to or from a rank that has hung is under way for ever, and must not keep a core busy.
  [[nodiscard]] bool is_busy() const override {
    return has_traffic() && since_traffic_.seconds() < 1;
  }

  void abandon() override { abandoned_ = true; }

  std::vector<RankCommand> gather(const RankCommand& own) override {
    return gather_from(group_, own);
  }

  void split(const RankGroups& groups) override {
    const int leader = groups.leaders[static_cast<std::size_t>(rank_)];
    MPI_Comm_split(MPI_COMM_WORLD, leader == rank_ ? 0 : MPI_UNDEFINED, rank_, &leaders_);
    if (std::ranges::max(groups.leaders) > 0) {
      MPI_Comm_split(MPI_COMM_WORLD, leader, rank_, &group_);
      MPI_Comm_rank(group_, &rank_);
      MPI_Comm_size(group_, &size_);
    }
    Host own{};
    gethostname(own.data(), own.size() - 1);
    hosts_.resize(rank_ == 0 ? static_cast<std::size_t>(size_) : 0);
    MPI_Gather(own.data(), sizeof own, MPI_BYTE, hosts_.data(), sizeof own, MPI_BYTE, 0, group_);
  }

  // A launcher ends all ranks once one has failed, so every rank waits here until all have done
  // their work and printed their messages. The leaders of the groups meet first, since they know
  // whether any other rank is lost.
  int finish(int value, const std::function<int(int)>& status_of) override {
    constexpr double longest_wait = 20;
    const bool leads = leaders_ != MPI_COMM_NULL;
    const std::array own{value, abandoned_ ? 1 : 0};
    std::array largest = own;
    MPI_Request request = MPI_REQUEST_NULL;
    if (leads) MPI_Iallreduce(own.data(), largest.data(), 2, MPI_INT, MPI_MAX, leaders_, &request);
    while (!is_done(request)) idle();
    const bool is_whole = largest[1] == 0;
    if (is_whole) MPI_Ibarrier(MPI_COMM_WORLD, &request);
    for (const Stopwatch clock; !is_whole || !is_done(request) || has_traffic(); idle()) {
      if (is_whole && (!leads || clock.seconds() < longest_wait)) continue;
      static_cast<void>(std::fflush(nullptr));
      MPI_Abort(MPI_COMM_WORLD, status_of(largest[0]));
    }
    has_finished_ = true;
    return largest[0];
  }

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
    outgoing_.remove_if([](Outgoing& one) { return is_done(one.request); });
    // A new message is accepted only while none is ready, which bounds their memory.
    do {
      std::set<int> behind;
      for (auto one = incoming_.begin(); one != incoming_.end(); ++one) {
        if (behind.contains(one->message.rank) || !is_done(one->request)) {
          behind.insert(one->message.rank);
          continue;
        }
        Message message = std::move(one->message);
        incoming_.erase(one);
        return message;
      }
    } while (accept());
    return std::nullopt;
  }

 private:
  using Host = std::array<char, 80>;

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

  [[nodiscard]] bool has_traffic() const { return !outgoing_.empty() || !incoming_.empty(); }

  void idle() {
    receive();
    std::this_thread::sleep_for(std::chrono::microseconds(500));
  }

  template <class T>
  static std::vector<T> gather_from(MPI_Comm ranks, const T& own) {
    int count = 0;
    MPI_Comm_size(ranks, &count);
    std::vector<T> all(static_cast<std::size_t>(count));
    MPI_Allgather(&own, sizeof own, MPI_BYTE, all.data(), sizeof own, MPI_BYTE, ranks);
    return all;
  }

  void find_allocation() {
    MPI_Comm node = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    const CpuLimits own = own_cpu_limits();
    allocation_ = allocation_among(own, gather_from(node, own));
    MPI_Comm_free(&node);
  }

  void post(int to, int tag, const std::shared_ptr<const Bytes>& bytes) {
    if (bytes->size() > std::numeric_limits<int>::max()) {
      throw std::runtime_error("a task's result is too large for MPI; raise output.every");
    }
    since_traffic_ = {};
    MPI_Isend(bytes->data(), static_cast<int>(bytes->size()), MPI_BYTE, to, tag, group_,
              &outgoing_.emplace_back(Outgoing{bytes}).request);
  }

  /// Starts to receive a message, if one has been announced.
  bool accept() {
    int found = 0;
    MPI_Message handle = MPI_MESSAGE_NULL;
    MPI_Status status;
    MPI_Improbe(MPI_ANY_SOURCE, MPI_ANY_TAG, group_, &found, &handle, &status);
    if (found == 0) return false;
    since_traffic_ = {};
    int size = 0;
    MPI_Get_count(&status, MPI_BYTE, &size);
    Incoming& in = incoming_.emplace_back(
        Incoming{{status.MPI_SOURCE, status.MPI_TAG, Bytes(static_cast<std::size_t>(size))}});
    MPI_Imrecv(in.message.bytes.data(), size, MPI_BYTE, &handle, &in.request);
    return true;
  }

  MPI_Comm group_ = MPI_COMM_WORLD;
  MPI_Comm leaders_ = MPI_COMM_WORLD;  // null on a rank that leads no group
  std::vector<Host> hosts_;
  int rank_ = 0;
  int size_ = 1;
  CpuAllocation allocation_;
  bool abandoned_ = false;
  bool has_finished_ = false;
  std::list<Outgoing> outgoing_;
  std::list<Incoming> incoming_;
  Stopwatch since_traffic_;
};

#endif

}  // namespace

#ifdef FADEOUT_MPI

std::unique_ptr<Communicator> join_ranks(const Launch& launch) {
  if (!launch.offers_mpi) {
    throw InputError(
        fmt::format("srun started {} tasks without MPI, so each would run the whole study; use "
                    "srun --mpi=pmix, "
                    "or --mpi=pmi2 for MPICH\n  {}",
                    launch.size, how_to_run_alone));
  }
  if (is_launcher_connection_closed()) {
    throw InputError(
        fmt::format("the connection to {} (PMI_FD) was closed by a program in between; start "
                    "fadeout directly\n  {}",
                    launch.launcher, how_to_run_alone));
  }
  // Open MPI is not started to find out, since several lone copies of it collide in one folder.
  const bool cannot_connect =
      launch.size > 1 && launch.is_for_mpich && library_name().starts_with("Open MPI");
  if (!cannot_connect) {
    std::optional<SlowStartWarning> warning;
    if (launch.rank == 0) warning.emplace();
    auto communicator = std::make_unique<MpiCommunicator>();
    if (communicator->size() > 1 || launch.size == 1) return communicator;
    // An MPI library that does not understand the launcher makes each process a job of its own.
    communicator->finish(0, std::identity{});
  }
  throw InputError(fmt::format(
      "{} started {}{} processes, but this fadeout's MPI library ({}) cannot connect them, so each "
      "would run the whole study; use that library's own mpirun, or another type for srun --mpi\n  "
      "{}",
      launch.launcher, launch.is_size_known ? "" : "at least ", launch.size, library_name(),
      how_to_run_alone));
}

#else

std::unique_ptr<Communicator> join_ranks(const Launch& launch) {
  if (launch.size == 1) return nullptr;
  throw InputError(
      fmt::format("{} started several processes, but this fadeout was built without MPI; start one "
                  "process\n  {}",
                  launch.launcher, how_to_run_alone));
}

#endif

}  // namespace fadeout

// Rank 0's side of protocol.hpp. Any rank gives a task the same records, so one that hangs or lags
// costs only its own tasks: they go to others, and the first copy to arrive counts.
#pragma once

#include "parallel/communicator.hpp"
#include "parallel/scheduler.hpp"

namespace fadeout {

/// If it never sends a job, its destructor lets the other ranks go.
class Coordinator {
 public:
  struct Listener {
    /// Receives each rank's number of threads, and the number of cores that it is bound to.
    std::function<void(int rank, int threads, int cores)> on_join;
    std::function<void(const std::string&)> on_warning;
  };

  explicit Coordinator(Communicator& communicator) : communicator_(communicator) {}
  Coordinator(const Coordinator&) = delete;
  Coordinator& operator=(const Coordinator&) = delete;
  ~Coordinator();

  [[nodiscard]] const Communicator& communicator() const { return communicator_; }

  /// Sends tasks to the other ranks until the scheduler has ended or a stop is requested, and then
  /// waits for those that answer to leave. With `threads` = 0, each rank chooses its own number of
  /// threads.
  void coordinate(const Job& job, int threads, Scheduler& scheduler, StopSource& stop,
                  const Listener& listener);

 private:
  Communicator& communicator_;
  bool has_sent_job_ = false;
};

}  // namespace fadeout

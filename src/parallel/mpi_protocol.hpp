// What rank 0 and the other ranks say to each other.
//
//     rank 0                         another rank
//     job (empty: no work) ->
//                                 <- hello, with its threads
//     task ->                     <- result      as many at a time as it has threads, and a few
//                                 <- stopping    after a signal or an error, at any time
//     end ->
//                                 <- bye         after its last result
#pragma once

#include <functional>

#include "parallel/communicator.hpp"
#include "parallel/scheduler.hpp"

namespace fadeout {

/// Rank 0's side. If it never sends a job, its destructor lets the other ranks go.
class Coordinator {
 public:
  explicit Coordinator(Communicator& communicator) : communicator_(communicator) {}
  Coordinator(const Coordinator&) = delete;
  Coordinator& operator=(const Coordinator&) = delete;
  ~Coordinator();

  [[nodiscard]] const Communicator& communicator() const { return communicator_; }

  /// This callback receives each rank's number of threads, and the number of cores that it is bound
  /// to.
  using OnJoin = std::function<void(int rank, int threads, int cores)>;

  /// Sends tasks to the other ranks until the scheduler is complete or a stop is requested, and
  /// then waits until all have left. With `threads` = 0, each rank chooses its own number of
  /// threads.
  void coordinate(const Job& job, int threads, BlockScheduler& scheduler, StopSource& stop,
                  const OnJoin& on_join);

 private:
  Communicator& communicator_;
  bool has_sent_job_ = false;
};

/// Does all the work of a rank other than 0, and sends any error to rank 0. The rank's signal
/// handler sets `signalled`. If `own_threads` is above 0, it replaces the number that rank 0 sends.
void serve(Communicator& communicator, JobReader read_job, int own_threads,
           const std::atomic<bool>& signalled);

}  // namespace fadeout

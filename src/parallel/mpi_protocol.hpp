// What rank 0 and the others say to each other.
//
//     rank 0                             another rank
//     briefing (empty: no work) ->
//                                     <- hello, with its threads
//     block ->                        <- result      as many at a time as it has threads, and a few
//                                     <- stopping    after a signal or an error, at any time
//     end ->
//                                     <- bye         after its last result
#pragma once

#include <functional>

#include "parallel/communicator.hpp"
#include "parallel/scheduler.hpp"
#include "random/simd.hpp"

namespace fadeout {

/// Only rank 0 reads files and options.
struct Briefing {
  std::string scenario;  ///< resolved
  int threads = 0;       ///< 0: each rank decides
  Simd simd = Simd::avx512;
  int revision = latest_revision;
};

/// Rank 0's side. Ranks that were never briefed are dismissed when it goes.
class Coordinator {
 public:
  explicit Coordinator(Communicator& communicator) : communicator_(communicator) {}
  Coordinator(const Coordinator&) = delete;
  Coordinator& operator=(const Coordinator&) = delete;
  ~Coordinator();

  [[nodiscard]] const Communicator& communicator() const { return communicator_; }

  /// Told each rank's threads and the cores that it is bound to.
  using Greeter = std::function<void(int rank, int threads, int cores)>;

  /// Feeds the other ranks until the ledger is complete or `stop` is raised, and all have left.
  void coordinate(const Briefing& briefing, BlockScheduler& scheduler, StopSource& stop,
                  const Greeter& greet);

 private:
  Communicator& communicator_;
  bool briefed_ = false;
};

/// The whole life of another rank. Its errors go to rank 0. `stop` is its own signal flag.
void serve(Communicator& communicator, const std::atomic<bool>& signalled);

}  // namespace fadeout

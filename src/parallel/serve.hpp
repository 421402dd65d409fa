// The other ranks' side of protocol.hpp.
#pragma once

#include "parallel/communicator.hpp"
#include "parallel/job.hpp"

namespace fadeout {

/// Does all the work of a rank other than 0, and sends any error to rank 0. The rank's signal
/// handler sets `signalled`. If `own_threads` is above 0, it replaces the number that rank 0 sends.
void serve(Communicator& communicator, JobReader read_job, int own_threads,
           const std::atomic<bool>& signalled);

}  // namespace fadeout

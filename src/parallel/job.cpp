#include "parallel/job.hpp"

namespace fadeout {

void work_through(TaskQueue& queue, const Job& job, int threads, const CpuAllocation& allocation,
                  StopSource& stop) {
#pragma omp parallel num_threads(threads)
  stop.guard([&] {
    // OMP_PROC_BIND would put the threads of every rank on the first few of the shared cores.
    if (allocation.shares_cores()) unbind_thread();
    const std::unique_ptr<Worker> worker = job.make_worker(stop);
    while (const std::optional<Task> task = queue.take()) {
      queue.finish(task->block, worker->run(*task));
    }
  });
}

}  // namespace fadeout

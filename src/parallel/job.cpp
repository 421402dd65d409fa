#include "parallel/job.hpp"

namespace fadeout {

void work_through(TaskQueue& queue, const Job& job, int threads, StopSource& stop) {
#pragma omp parallel num_threads(threads)
  stop.guard([&] {
    const std::unique_ptr<Worker> worker = job.make_worker(stop);
    while (const std::optional<Task> task = queue.take()) {
      queue.finish(task->block, worker->run(*task));
    }
  });
}

}  // namespace fadeout

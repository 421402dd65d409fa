#include "parallel/job.hpp"

namespace fadeout {

void work_through(TaskQueue& queue, const Job& job, int threads, const CpuAllocation& allocation,
                  StopSource& stop) {
#pragma omp parallel num_threads(threads)
  stop.guard([&] {
    // OMP_PROC_BIND would put the threads of every rank on the first few of the shared cores.
    if (allocation.shares_cores()) unbind_thread();
    std::unique_ptr<Worker> worker;
    std::size_t usual_size = 0;
    while (const std::optional<Task> task = queue.take()) {
      if (!worker) worker = job.make_worker(stop);
      Bytes records;
      records.reserve(usual_size + usual_size / 8);
      RecordWriter out(records, queue.seed());
      const Bytes input = task->input();
      worker->run(ByteReader(input), out);
      usual_size = records.size();
      queue.finish(task->number, std::move(records));
    }
  });
}

}  // namespace fadeout

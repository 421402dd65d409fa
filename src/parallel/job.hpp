// What a method gives the executor, so that any thread of any rank can compute its blocks.
#pragma once

#include <memory>
#include <optional>
#include <string_view>

#include "parallel/block.hpp"
#include "parallel/bytes.hpp"
#include "parallel/cpu_allocation.hpp"
#include "parallel/stop_source.hpp"

namespace fadeout {

/// A block to compute, with any input that its numbers do not already give.
struct Task {
  Block block;
  Bytes input;
};

/// Runs tasks on one thread, and holds the memory that the thread needs.
class Worker {
 public:
  virtual ~Worker() = default;

  /// Computes a task's result, which must depend on the job and the task alone. The bytes are valid
  /// until the next call.
  virtual std::span<const std::byte> run(const Task& task) = 0;
};

class Job {
 public:
  virtual ~Job() = default;

  /// Returns the name under which a JobReader knows this kind of job.
  [[nodiscard]] virtual std::string_view method() const = 0;

  /// Writes all that another rank needs to make the same job. Only rank 0 reads files.
  virtual void write(ByteWriter& out) const = 0;

  /// Makes the worker for one thread. Several threads call this at once.
  [[nodiscard]] virtual std::unique_ptr<Worker> make_worker(const StopSource& stop) const = 0;
};

using JobReader = std::unique_ptr<Job> (*)(std::string_view method, ByteReader& in);

/// Where a rank's threads get their tasks and leave their results.
class TaskQueue {
 public:
  virtual ~TaskQueue() = default;

  /// Waits for a task. Returns nothing once no more can come, or a stop is requested.
  virtual std::optional<Task> take() = 0;
  virtual void finish(const Block& block, std::span<const std::byte> result) = 0;
};

/// Runs the queue's tasks on an OpenMP team that includes the calling thread. An error requests a
/// stop.
void work_through(TaskQueue& queue, const Job& job, int threads, const CpuAllocation& allocation,
                  StopSource& stop);

}  // namespace fadeout

// What a method gives the executor, so that any thread of any rank can compute its tasks.
#pragma once

#include <memory>
#include <optional>
#include <string_view>

#include "parallel/cpu_allocation.hpp"
#include "parallel/records.hpp"

namespace fadeout {

/// Runs tasks on one thread, and holds the memory that the thread needs.
class Worker {
 public:
  virtual ~Worker() = default;

  /// Writes a task's records, which must depend on the job and the input alone.
  virtual void run(ByteReader input, RecordWriter& out) = 0;
};

class Job {
 public:
  virtual ~Job() = default;

  /// Returns the name under which a JobReader knows this kind of job.
  [[nodiscard]] virtual std::string_view method() const = 0;

  /// Writes all that another rank needs to make the same job. Only rank 0 reads files.
  virtual void write(ByteWriter& out) const = 0;

  /// Writes what rank 0 has learnt since, as far as a task needs it. It is added to the input of a
  /// task that goes to another rank.
  virtual void write_context(ByteReader /*input*/, ByteWriter& /*out*/) const {}

  /// Makes the worker for one thread. Several threads call this at once.
  [[nodiscard]] virtual std::unique_ptr<Worker> make_worker(const StopSource& stop) const = 0;
};

using JobReader = std::unique_ptr<Job> (*)(std::string_view method, ByteReader& in);

/// A task that has been handed out.
struct Task {
  std::uint64_t number;
  /// The thread that needs the input builds it, which spares the method the copying of large ones.
  std::function<Bytes()> input;
};

/// Where a rank's threads get their tasks and leave their records.
class TaskQueue {
 public:
  virtual ~TaskQueue() = default;

  /// Returns the seed for the records' checksums.
  [[nodiscard]] virtual std::uint64_t seed() const = 0;

  /// Waits for a task. Returns nothing once no more can come, or a stop is requested.
  virtual std::optional<Task> take() = 0;
  virtual void finish(std::uint64_t task, Bytes records) = 0;
};

/// Runs the queue's tasks on an OpenMP team that includes the calling thread. An error requests a
/// stop.
void work_through(TaskQueue& queue, const Job& job, int threads, const CpuAllocation& allocation,
                  StopSource& stop);

}  // namespace fadeout

// Threads that work on chunks, in the order in which those were handed in.
#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <future>
#include <mutex>
#include <thread>
#include <vector>

namespace fadeout {

/// Destroying the pool abandons the tasks that are left, and asks those under way to stop.
class ChunkPool {
 public:
  using Chunk = std::vector<std::byte>;
  using Task = std::packaged_task<Chunk(const std::stop_token&)>;

  /// Each thread takes the name, and calls prepare() once.
  ChunkPool(int threads, const char* name, const std::function<void()>& prepare);
  ~ChunkPool();

  std::future<Chunk> submit(Task task);

 private:
  void work(const std::stop_token& stop);

  std::mutex mutex_;
  std::condition_variable_any queued_;
  std::deque<Task> tasks_;
  std::vector<std::jthread> threads_;  // declared last, so they end before the queue goes
};

}  // namespace fadeout

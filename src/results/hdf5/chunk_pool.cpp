#include "results/hdf5/chunk_pool.hpp"

#include <pthread.h>

#include "simulation/start_thread.hpp"

namespace fadeout {

ChunkPool::ChunkPool(int threads, const char* name, const std::function<void()>& prepare) {
  for (int thread = 0; thread < std::max(threads, 1); ++thread) {
    threads_.push_back(start_thread([this, name, prepare](const std::stop_token& stop) {
      pthread_setname_np(pthread_self(), name);
      prepare();
      work(stop);
    }));
  }
}

ChunkPool::~ChunkPool() {
  // All threads are asked to stop before any is joined, so that they stop at the same time.
  for (std::jthread& thread : threads_) thread.request_stop();
}

std::future<ChunkPool::Chunk> ChunkPool::submit(Task task) {
  std::future<Chunk> result = task.get_future();
  {
    const std::scoped_lock lock(mutex_);
    tasks_.push_back(std::move(task));
  }
  queued_.notify_one();
  return result;
}

void ChunkPool::work(const std::stop_token& stop) {
  while (!stop.stop_requested()) {
    std::unique_lock lock(mutex_);
    if (!queued_.wait(lock, stop, [this] { return !tasks_.empty(); })) return;
    Task task = std::move(tasks_.front());
    tasks_.pop_front();
    lock.unlock();
    task(stop);
  }
}

}  // namespace fadeout

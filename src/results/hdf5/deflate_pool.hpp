// Compresses chunks on threads of its own, as HDF5's shuffle and deflate filters would.
#pragma once

#include <condition_variable>
#include <deque>
#include <future>
#include <mutex>
#include <thread>
#include <vector>

#include "results/hdf5/compression.hpp"

namespace fadeout {

/// Its threads never call HDF5, which is not thread-safe. Destroying the pool abandons the chunks
/// that are left, even those that are partly compressed.
class DeflatePool {
 public:
  using Bytes = std::vector<std::byte>;

  explicit DeflatePool(const Compression& compression);
  ~DeflatePool();

  /// Queues a chunk, and returns a future for its zlib stream. If `shuffle_width` is above 1,
  /// elements of that many bytes are shuffled first: all their first bytes, then all their second
  /// bytes, and so on.
  std::future<Bytes> submit(Bytes chunk, std::size_t shuffle_width);

 private:
  using Task = std::packaged_task<Bytes(const std::stop_token&)>;

  void work(const std::stop_token& stop);

  int level_;
  std::mutex mutex_;
  std::condition_variable_any queued_;
  std::deque<Task> tasks_;
  std::vector<std::jthread> threads_;  // declared last, so they end before the queue goes
};

}  // namespace fadeout

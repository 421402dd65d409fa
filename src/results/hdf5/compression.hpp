// How a result file is compressed.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>

namespace fadeout {

struct Compression {
  /// The deflate level, from 1 to 9. With 0 the data sets are not compressed.
  int level = 0;

  /// The number of threads that compress.
  int threads = 1;

  /// The writing thread calls this often while it gathers or awaits chunks. It may throw to stop.
  std::function<void()> poll = [] {};

  /// Each thread that compresses or stores calls this once, as it starts.
  std::function<void()> prepare_thread = [] {};

  /// The thread that stores calls this with the size of each chunk that it has written.
  std::function<void(std::size_t)> on_stored = [](std::size_t) {};

  /// No chunk is larger than this. A reader must inflate a whole chunk to get one value of it.
  std::size_t chunk_bytes = std::size_t{1} << 18;

  /// Partly written chunks take at most this much memory. Further ones wait in a scratch file.
  std::size_t gathering_bytes = std::size_t{1} << 25;

  /// At most this many whole chunks are waiting to be compressed or written.
  [[nodiscard]] std::size_t max_queued() const {
    return 4 * static_cast<std::size_t>(std::max(threads, 4));
  }

  /// Returns an upper bound on the memory that compression takes. Besides the queue, each thread
  /// holds a shuffled copy of a chunk, its output and zlib's tables.
  [[nodiscard]] std::size_t memory_bytes() const {
    return level == 0 ? 0 : gathering_bytes + 2 * max_queued() * chunk_bytes;
  }
};

}  // namespace fadeout

#include "results/hdf5/deflate_pool.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <memory>
#include <new>
#include <stdexcept>

namespace fadeout {
namespace {

using Bytes = DeflatePool::Bytes;

Bytes shuffled(const Bytes& chunk, std::size_t width) {
  const std::size_t count = chunk.size() / width;
  Bytes planes(chunk.size());
  const std::byte* from = chunk.data();
  std::byte* to = planes.data();
  for (std::size_t byte = 0; byte < width; ++byte) {
    for (std::size_t element = 0; element < count; ++element) *to++ = from[element * width + byte];
  }
  return planes;
}

/// Compresses a chunk, or returns no bytes if a stop is requested. At level 9 a whole chunk can
/// take most of a second, so zlib gets the chunk in slices.
Bytes deflated(const Bytes& chunk, int level, const std::stop_token& stop) {
  constexpr std::size_t slice_bytes = 1 << 14;
  z_stream stream{};
  const int started = deflateInit(&stream, level);
  if (started == Z_MEM_ERROR) throw std::bad_alloc();
  if (started != Z_OK) throw std::runtime_error("zlib cannot start to compress");
  const std::unique_ptr<z_stream, int (*)(z_stream*)> owner(&stream, deflateEnd);

  Bytes packed(deflateBound(&stream, chunk.size()));
  stream.next_in = reinterpret_cast<const Bytef*>(chunk.data());
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = static_cast<uInt>(packed.size());
  for (int status = Z_OK; status != Z_STREAM_END;) {
    if (stop.stop_requested()) return {};
    const std::size_t left = chunk.size() - stream.total_in;
    stream.avail_in = static_cast<uInt>(std::min(left, slice_bytes));
    status = deflate(&stream, left <= slice_bytes ? Z_FINISH : Z_NO_FLUSH);
    if (status < 0) throw std::runtime_error("zlib failed to compress a chunk");
  }
  packed.resize(stream.total_out);
  return packed;
}

}  // namespace

DeflatePool::DeflatePool(const Compression& compression) : level_(compression.level) {
  for (int thread = 0; thread < std::max(compression.threads, 1); ++thread) {
    threads_.emplace_back(
        [this, prepare = compression.prepare_thread](const std::stop_token& stop) {
          prepare();
          work(stop);
        });
  }
}

DeflatePool::~DeflatePool() {
  // All threads are asked to stop before any is joined, so that they stop at the same time.
  for (std::jthread& thread : threads_) thread.request_stop();
}

std::future<Bytes> DeflatePool::submit(Bytes chunk, std::size_t shuffle_width) {
  Task task([level = level_, shuffle_width,
             chunk = std::move(chunk)](const std::stop_token& stop) mutable {
    // The future keeps this function alive, so the chunk is moved out to be freed sooner.
    Bytes own = std::move(chunk);
    if (shuffle_width > 1) own = shuffled(own, shuffle_width);
    return deflated(own, level, stop);
  });
  std::future<Bytes> packed = task.get_future();
  {
    const std::scoped_lock lock(mutex_);
    tasks_.push_back(std::move(task));
  }
  queued_.notify_one();
  return packed;
}

void DeflatePool::work(const std::stop_token& stop) {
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

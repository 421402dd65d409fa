#include "results/hdf5/deflate.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <memory>
#include <new>
#include <stdexcept>

namespace fadeout {
namespace {

std::vector<std::byte> shuffled(const std::vector<std::byte>& chunk, std::size_t width) {
  const std::size_t count = chunk.size() / width;
  std::vector<std::byte> planes(chunk.size());
  const std::byte* from = chunk.data();
  std::byte* to = planes.data();
  for (std::size_t byte = 0; byte < width; ++byte) {
    for (std::size_t element = 0; element < count; ++element) *to++ = from[element * width + byte];
  }
  return planes;
}

}  // namespace

// At level 9 a whole chunk can take most of a second, so zlib gets the chunk in slices.
std::vector<std::byte> deflated(std::vector<std::byte> chunk, std::size_t shuffle_width, int level,
                                const std::stop_token& stop) {
  if (shuffle_width > 1) chunk = shuffled(chunk, shuffle_width);
  constexpr std::size_t slice_bytes = 1 << 14;
  z_stream stream{};
  const int started = deflateInit(&stream, level);
  if (started == Z_MEM_ERROR) throw std::bad_alloc();
  if (started != Z_OK) throw std::runtime_error("zlib cannot start to compress");
  const std::unique_ptr<z_stream, int (*)(z_stream*)> owner(&stream, deflateEnd);

  std::vector<std::byte> packed(deflateBound(&stream, chunk.size()));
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

}  // namespace fadeout

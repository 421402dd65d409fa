#include "results/hdf5/chunk_buffers.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <string>
#include <system_error>

#include "results/hdf5/fletcher.hpp"

namespace fadeout {

ChunkBuffers::ChunkBuffers(std::filesystem::path output, const Compression& compression)
    : output_(std::move(output)),
      spilled_chunk_bytes_(compression.chunk_bytes),
      memory_left_(compression.gathering_bytes) {}

ChunkBuffers::~ChunkBuffers() {
  if (scratch_ >= 0) close(scratch_);
}

ChunkBuffers::Buffer ChunkBuffers::acquire(std::size_t size) {
  if (size > memory_left_) {
    Buffer buffer{size, {}, free_offset()};
    write(buffer, 0, std::vector<std::byte>(size));
    return buffer;
  }
  memory_left_ -= size;
  Buffer buffer{size};
  const auto fitting = std::ranges::find_if(spare_, [size](const std::vector<std::byte>& one) {
    return one.capacity() >= size + fletcher_bytes && one.capacity() <= 2 * size;
  });
  if (fitting != spare_.end()) {
    buffer.memory = std::move(*fitting);
    spare_.erase(fitting);
  }
  buffer.memory.reserve(size + fletcher_bytes);
  return buffer;
}

void ChunkBuffers::write(Buffer& buffer, std::size_t at, std::span<const std::byte> bytes) {
  if (!buffer.offset) {
    // Most writes come in order, and then no byte has to be cleared first.
    if (at == buffer.memory.size()) {
      buffer.memory.insert(buffer.memory.end(), bytes.begin(), bytes.end());
    } else {
      buffer.memory.resize(std::max(buffer.memory.size(), at + bytes.size()));
      std::memcpy(&buffer.memory[at], bytes.data(), bytes.size());
    }
    return;
  }
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t count = pwrite(scratch_, &bytes[done], bytes.size() - done,
                                 static_cast<off_t>(*buffer.offset + at + done));
    check(count > 0 || errno == EINTR);
    if (count > 0) done += static_cast<std::size_t>(count);
  }
}

std::vector<std::byte> ChunkBuffers::release(Buffer buffer) {
  if (!buffer.offset) {
    memory_left_ += buffer.size;
    buffer.memory.resize(buffer.size);
    return std::move(buffer.memory);
  }
  std::vector<std::byte> bytes(buffer.size);
  for (std::size_t done = 0; done < bytes.size();) {
    errno = EIO;  // This is the error if the file ends early.
    const ssize_t count = pread(scratch_, &bytes[done], bytes.size() - done,
                                static_cast<off_t>(*buffer.offset + done));
    check(count > 0 || errno == EINTR);
    if (count > 0) done += static_cast<std::size_t>(count);
  }
  free_offsets_.push_back(*buffer.offset);
  return bytes;
}

void ChunkBuffers::recycle(std::vector<std::byte> memory) {
  constexpr std::size_t most_spare = 16;
  if (spare_.size() == most_spare) spare_.erase(spare_.begin());
  memory.clear();
  spare_.push_back(std::move(memory));
}

std::uint64_t ChunkBuffers::free_offset() {
  if (scratch_ < 0) {
    // The system's temporary folder is often in memory on a cluster's nodes.
    std::string name = output_.parent_path() / ".fadeout-XXXXXX";
    scratch_ = mkostemp(name.data(), O_CLOEXEC);
    check(scratch_ >= 0);
    unlink(name.c_str());
  }
  if (free_offsets_.empty()) {
    free_offsets_.push_back(scratch_bytes_);
    scratch_bytes_ += spilled_chunk_bytes_;
  }
  const std::uint64_t offset = free_offsets_.back();
  free_offsets_.pop_back();
  return offset;
}

void ChunkBuffers::check(bool succeeded) const {
  if (succeeded) return;
  const int error = errno;
  throw std::system_error(error, std::generic_category(), "cannot write " + output_.string());
}

}  // namespace fadeout

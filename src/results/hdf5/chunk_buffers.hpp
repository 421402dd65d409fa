// Holds chunks that are partly written: in memory up to a limit, and beyond it in a scratch file.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <vector>

#include "results/hdf5/compression.hpp"

namespace fadeout {

/// A study with `precision` and several samples adds to every sample of a point in each wave, so
/// all the chunks of that point are incomplete at once. Failures throw std::system_error.
class ChunkBuffers {
 public:
  struct Buffer {
    std::size_t size = 0;
    std::vector<std::byte> memory{};        ///< up to the last byte that was written
    std::optional<std::uint64_t> offset{};  ///< in the scratch file, if the buffer is there
  };

  /// The scratch file is made in the folder of `output`, only when it is needed, and has no name.
  ChunkBuffers(std::filesystem::path output, const Compression& compression);
  ChunkBuffers(const ChunkBuffers&) = delete;
  ChunkBuffers& operator=(const ChunkBuffers&) = delete;
  ~ChunkBuffers();

  /// Returns a buffer full of zeros. `size` is at most Compression::chunk_bytes.
  Buffer acquire(std::size_t size);
  void write(Buffer& buffer, std::size_t at, std::span<const std::byte> bytes);

  /// Returns the buffer's content, and frees its place for another.
  std::vector<std::byte> release(Buffer buffer);

  /// Takes memory that a later buffer may use, which spares the system's work for fresh pages.
  void recycle(std::vector<std::byte> memory);

 private:
  std::uint64_t free_offset();
  void check(bool succeeded) const;

  std::filesystem::path output_;
  std::size_t spilled_chunk_bytes_;
  std::size_t memory_left_;
  int scratch_ = -1;
  std::uint64_t scratch_bytes_ = 0;
  std::vector<std::uint64_t> free_offsets_;
  std::vector<std::vector<std::byte>> spare_;
};

}  // namespace fadeout

// Writes the numbers of a result. The calling thread only gathers elements into whole chunks. Other
// threads compress those, if that is asked for, and one more hands them to HDF5 with their
// checksums, so that HDF5 itself filters nothing and a slow disk does not hold up the caller.
#pragma once

#include <map>

#include "results/hdf5/chunk_buffers.hpp"
#include "results/hdf5/chunk_grid.hpp"
#include "results/hdf5/chunk_pool.hpp"
#include "results/hdf5/hdf5.hpp"

namespace fadeout {

class ChunkWriter {
 public:
  /// One data set, and how far it has been written.
  class DataSet {
    friend ChunkWriter;

    struct PartChunk {
      ChunkBuffers::Buffer buffer;
      std::uint64_t missing;  // the number of elements still to come
    };

    DataSet(ChunkGrid grid, std::size_t element_bytes, bool shuffle)
        : grid_(std::move(grid)),
          element_bytes_(element_bytes),
          shuffle_(shuffle),
          is_queued_(grid_.chunks()) {}

    ChunkGrid grid_;
    std::size_t element_bytes_;
    bool shuffle_;
    std::vector<bool> is_queued_;  // by chunk; it stays set once the chunk is stored
    std::map<std::uint64_t, PartChunk> part_chunks_;
  };

  ChunkWriter(const std::filesystem::path& output, Compression compression);

  /// Puts the chunks and filters of a new data set into its creation `settings`. One that
  /// `will_shrink` gets smaller chunks, so that the last one wastes little room.
  [[nodiscard]] DataSet plan(hid_t settings, const std::vector<hsize_t>& shape,
                             std::size_t element_bytes, bool shuffle, bool will_shrink) const;

  /// Writes elements of the data set `id`, starting at `first`. Each may be written only once.
  void write(hid_t id, DataSet& data_set, std::uint64_t first, std::span<const std::byte> bytes);

  /// Queues the chunks that are still incomplete, with zeros for their missing elements.
  void flush(hid_t id, DataSet& data_set);

  /// Waits until every queued chunk is stored.
  void drain();

 private:
  using Chunk = ChunkPool::Chunk;

  void queue(hid_t id, DataSet& data_set, std::uint64_t chunk);
  std::future<Chunk> pack(Chunk chunk, std::size_t shuffle_width);
  void await_oldest();
  Chunk store(hid_t id, std::span<const hsize_t> corner, Chunk chunk) const;

  Compression compression_;
  ChunkBuffers buffers_;
  std::deque<std::future<Chunk>> queued_;  // Each gives its memory back once it is stored.
  std::optional<ChunkPool> storer_;        // Without it, the calling thread stores.
  std::optional<ChunkPool> compressors_;   // declared last, since the storer may wait for them
};

}  // namespace fadeout

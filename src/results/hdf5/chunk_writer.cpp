#include "results/hdf5/chunk_writer.hpp"

#include <chrono>

#include "results/hdf5/deflate.hpp"
#include "results/hdf5/fletcher.hpp"
#include "results/hdf5/startup.hpp"

namespace fadeout {

using hdf5::checked;

ChunkWriter::ChunkWriter(const std::filesystem::path& output, Compression compression)
    : compression_(std::move(compression)), buffers_(output, compression_) {
  if (compression_.level > 0)
    compressors_.emplace(compression_.threads, "compress", compression_.prepare_thread);
  if (!is_hdf5_thread_safe()) return;
  storer_.emplace(1, "store", [this] {
    compression_.prepare_thread();
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  });
}

ChunkWriter::DataSet ChunkWriter::plan(hid_t settings, const std::vector<hsize_t>& shape,
                                       std::size_t element_bytes, bool shuffle,
                                       bool will_shrink) const {
  std::uint64_t elements = compression_.chunk_bytes / element_bytes;
  if (will_shrink) elements = std::min<std::uint64_t>(elements, (shape[0] / 64 + 1) * shape[1]);
  ChunkGrid grid({shape.begin(), shape.end()}, elements);
  const std::vector<hsize_t> sides(grid.sides().begin(), grid.sides().end());
  checked(H5Pset_chunk(settings, static_cast<int>(sides.size()), sides.data()));
  if (compressors_ && shuffle) checked(H5Pset_shuffle(settings));
  if (compressors_) checked(H5Pset_deflate(settings, static_cast<unsigned>(compression_.level)));
  checked(H5Pset_fletcher32(settings));
  return {std::move(grid), element_bytes, shuffle};
}

void ChunkWriter::write(hid_t id, DataSet& data_set, std::uint64_t first,
                        std::span<const std::byte> bytes) {
  const ChunkGrid& grid = data_set.grid_;
  const std::size_t width = data_set.element_bytes_;
  while (!bytes.empty()) {
    if (first >= grid.elements()) throw hdf5::Failure{EINVAL};
    const std::uint64_t chunk = grid.chunk_of(first);
    const ChunkGrid::Extent extent = grid.extent(chunk);
    auto entry = data_set.part_chunks_.find(chunk);
    if (entry == data_set.part_chunks_.end()) {
      if (data_set.is_queued_[chunk]) throw hdf5::Failure{EINVAL};
      compression_.poll();
      DataSet::PartChunk fresh{buffers_.acquire(grid.chunk_elements() * width),
                               extent.end - extent.first};
      entry = data_set.part_chunks_.emplace(chunk, std::move(fresh)).first;
    }
    DataSet::PartChunk& part = entry->second;
    const std::uint64_t count = std::min<std::uint64_t>(bytes.size() / width, extent.end - first);
    if (count > part.missing) throw hdf5::Failure{EINVAL};
    buffers_.write(part.buffer, (first - extent.first) * width, bytes.first(count * width));
    part.missing -= count;
    if (part.missing == 0) queue(id, data_set, chunk);
    first += count;
    bytes = bytes.subspan(count * width);
  }
}

void ChunkWriter::flush(hid_t id, DataSet& data_set) {
  while (!data_set.part_chunks_.empty()) queue(id, data_set, data_set.part_chunks_.begin()->first);
}

void ChunkWriter::drain() {
  while (!queued_.empty()) await_oldest();
}

void ChunkWriter::queue(hid_t id, DataSet& data_set, std::uint64_t chunk) {
  if (queued_.size() == compression_.max_queued()) await_oldest();
  auto entry = data_set.part_chunks_.extract(chunk);
  data_set.is_queued_[chunk] = true;
  const ChunkGrid::Shape first = data_set.grid_.corner(chunk);
  std::vector<hsize_t> corner(first.begin(), first.end());
  auto work = [this, id, corner = std::move(corner),
               packed = pack(buffers_.release(std::move(entry.mapped().buffer)),
                             data_set.shuffle_ ? data_set.element_bytes_ : 1)](
                  const std::stop_token& /*stop*/) mutable {
    return store(id, corner, packed.get());
  };
  queued_.push_back(storer_
                        ? storer_->submit(ChunkPool::Task(std::move(work)))
                        : std::async(std::launch::deferred, std::move(work), std::stop_token()));
}

std::future<ChunkWriter::Chunk> ChunkWriter::pack(Chunk chunk, std::size_t shuffle_width) {
  if (!compressors_) {
    std::promise<Chunk> as_it_is;
    as_it_is.set_value(std::move(chunk));
    return as_it_is.get_future();
  }
  return compressors_->submit(ChunkPool::Task(
      [=, level = compression_.level, own = std::move(chunk)](const std::stop_token& stop) mutable {
        return deflated(std::move(own), shuffle_width, level, stop);
      }));
}

void ChunkWriter::await_oldest() {
  do {
    compression_.poll();
  } while (queued_.front().wait_for(std::chrono::milliseconds(20)) == std::future_status::timeout);
  std::future<Chunk> oldest = std::move(queued_.front());
  queued_.pop_front();
  buffers_.recycle(oldest.get());
}

ChunkWriter::Chunk ChunkWriter::store(hid_t id, std::span<const hsize_t> corner,
                                      Chunk chunk) const {
  constexpr std::uint32_t no_filter_skipped = 0;
  append_fletcher(chunk);
  errno = 0;
  checked(H5Dwrite_chunk(id, H5P_DEFAULT, no_filter_skipped, corner.data(), chunk.size(),
                         chunk.data()));
  compression_.on_stored(chunk.size());
  return chunk;
}

}  // namespace fadeout

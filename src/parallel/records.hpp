// Results as checksummed records, one after another. Messages, journals and shards all hold these.
#pragma once

#include <functional>
#include <memory>

#include "parallel/block.hpp"
#include "parallel/bytes.hpp"
#include "parallel/stop_source.hpp"

namespace fadeout {

/// Returns a checksum that detects damage, not tampering. Journals and shards store it, so changing
/// it changes their format.
std::uint64_t checksum(std::span<const std::byte> bytes, std::uint64_t seed);

/// The header that precedes each result. Its checksums have a seed, which is the same in a
/// whole file.
struct RecordHead {
  std::uint64_t magic;
  Block block;
  std::uint64_t size;
  std::uint64_t result_sum;
  std::uint64_t head_sum;  ///< the checksum of the fields above

  static RecordHead of(const Block& block, std::span<const std::byte> result, std::uint64_t seed);
};

/// A record's header and its position in the file.
struct Record {
  RecordHead head;
  std::uint64_t offset;

  [[nodiscard]] std::uint64_t end() const { return offset + sizeof head + head.size; }
};

struct Scan {
  std::vector<Record> records;
  std::size_t damaged = 0;  ///< the number of stretches that hold no intact record
};

/// Reads records from a file, or from any other bytes that `read` gives access to.
struct RecordReader {
  std::function<void(std::uint64_t offset, std::span<std::byte>)> read;
  std::uint64_t seed;
  std::string damage;  ///< the message for a record that is no longer intact
  bool is_thread_safe = false;

  /// Finds every intact record, including those that follow a damaged one.
  [[nodiscard]] Scan scan(std::uint64_t begin, std::uint64_t end, const StopSource& stop) const;

  /// Reads a record's result, and returns whether its checksum matches.
  [[nodiscard]] bool fetch(const Record& record, Bytes& result) const;
};

/// Appends records to a buffer. The thread that computes a result also works out its checksums, so
/// rank 0 only has to copy the buffer to the journal.
class RecordWriter {
 public:
  RecordWriter(Bytes& bytes, std::uint64_t seed) : bytes_(bytes), seed_(seed) {}

  /// Adds a record with the result that write(out) writes.
  template <class Write>
  void add(const Block& name, const Write& write) {
    const std::size_t start = bytes_.size();
    bytes_.resize(start + sizeof(RecordHead));
    ByteWriter out(bytes_);
    write(out);
    const RecordHead head =
        RecordHead::of(name, std::span(bytes_).subspan(start + sizeof head), seed_);
    std::memcpy(&bytes_[start], &head, sizeof head);
  }

 private:
  Bytes& bytes_;
  std::uint64_t seed_;
};

/// Returns the records that a RecordWriter has put into a buffer.
std::vector<Record> records_in(std::span<const std::byte> bytes);

/// A record that is in a file, in memory, or in both.
struct Stored {
  Record record{};
  const RecordReader* file = nullptr;
  std::shared_ptr<const std::byte> result;  ///< null once it is only in the file

  [[nodiscard]] const Block& name() const { return record.head.block; }

  /// Returns the result, which it may have to read into `buffer`. Throws if that is damaged.
  [[nodiscard]] std::span<const std::byte> load(Bytes& buffer) const;

  /// Returns a copy that any thread may load.
  [[nodiscard]] Stored for_any_thread() const;
};

}  // namespace fadeout

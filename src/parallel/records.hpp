// Blocks' results as checksummed records, one after another. Journals and shards both hold these.
#pragma once

#include <functional>

#include "parallel/block.hpp"
#include "parallel/bytes.hpp"
#include "parallel/stop_source.hpp"

namespace fadeout {

/// Returns a checksum that detects damage, not tampering. Journals and shards store it, so changing
/// it changes their format.
std::uint64_t checksum(std::span<const std::byte> bytes, std::uint64_t seed);

/// The header that precedes each result. The checksums are seeded with the study's fingerprint, so
/// a record is valid in no other study.
struct RecordHead {
  std::uint64_t magic;
  Block block;
  std::uint64_t size;
  std::uint64_t result_sum;
  std::uint64_t head_sum;  ///< the checksum of the fields above

  static RecordHead of(const Block& block, std::span<const std::byte> result,
                       std::uint64_t fingerprint);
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
  std::uint64_t fingerprint;

  /// Finds every intact record, including those that follow a damaged one.
  [[nodiscard]] Scan scan(std::uint64_t begin, std::uint64_t end, const StopSource& stop) const;

  /// Reads a record's result, and returns whether its checksum matches.
  [[nodiscard]] bool fetch(const Record& record, Bytes& result) const;
};

}  // namespace fadeout

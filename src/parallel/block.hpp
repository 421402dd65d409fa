// The block, which is the unit in which work is handed out, journalled and divided among shards.
#pragma once

#include <compare>
#include <cstdint>

namespace fadeout {

struct Range {
  std::uint64_t first = 0;
  std::uint64_t count = 0;

  [[nodiscard]] std::uint64_t end() const { return first + count; }
  auto operator<=>(const Range&) const = default;
};

/// Names a piece of work. In an ensemble, a block is every run in these ranges of points, samples
/// and replicates; a block with several points holds all the runs of each. Other methods may give
/// the six numbers their own meaning.
struct Block {
  Range points;
  Range samples;
  Range replicates;

  [[nodiscard]] std::uint64_t runs() const {
    return points.count * samples.count * replicates.count;
  }
  auto operator<=>(const Block&) const = default;
};

/// Part `index` of `count`. A count of 0 means that the study is not sharded.
struct Shard {
  std::uint64_t index = 0;
  std::uint64_t count = 0;

  bool operator==(const Shard&) const = default;
};

}  // namespace fadeout

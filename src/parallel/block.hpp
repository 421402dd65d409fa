// The name of a stored result, and the ranges that it is made of.
#pragma once

#include <algorithm>
#include <compare>
#include <cstdint>

namespace fadeout {

struct Range {
  std::uint64_t first = 0;
  std::uint64_t count = 0;

  [[nodiscard]] std::uint64_t end() const { return first + count; }
  [[nodiscard]] bool holds(const Range& other) const {
    return other.first >= first && other.first <= end() && other.count <= end() - other.first;
  }
  /// Returns the part that lies within another range, which may be empty.
  [[nodiscard]] Range within(const Range& other) const {
    const std::uint64_t from = std::max(first, other.first);
    return {from, std::max(std::min(end(), other.end()), from) - from};
  }
  auto operator<=>(const Range&) const = default;
};

/// Names a record in a journal or a shard. Each method gives the six numbers its own meaning.
struct Block {
  Range points;
  Range samples;
  Range replicates;

  auto operator<=>(const Block&) const = default;
};

/// Part `index` of `count`. A count of 0 means that the study is not sharded.
struct Shard {
  std::uint64_t index = 0;
  std::uint64_t count = 0;

  bool operator==(const Shard&) const = default;
};

}  // namespace fadeout

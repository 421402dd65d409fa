// Decides which points share a block, and into how many blocks their runs are cut. Tallies are
// exact, so no result depends on it.
#pragma once

#include "methods/ensemble/preflight.hpp"

namespace fadeout {

/// A patch in parts of equal size, apart from the last.
struct PatchCut {
  Patch whole;
  std::uint64_t samples_each;
  std::uint64_t replicates_each;

  [[nodiscard]] std::uint64_t parts() const;
  [[nodiscard]] Patch part(std::uint64_t index) const;
};

/// Points that have the same runs to do, and do them in the same blocks.
struct PointGroup {
  std::vector<std::uint64_t> points;
  double work = 0;
};

class BlockSizes {
 public:
  /// Sizes blocks for so many threads. Work is always in estimated nanoseconds.
  static BlockSizes for_threads(const Experiment& experiment, std::span<const Cost> costs,
                                double total_work, std::size_t threads);

  /// Gives the blocks that shards took in turns up to results revision 3. This must never change.
  static BlockSizes as_released(const Experiment& experiment, std::span<const Cost> costs,
                                std::uint64_t shards);

  /// Returns whether a point with so much work may join a group that is not empty.
  [[nodiscard]] bool admits(const PointGroup& group, std::size_t point, double work) const;

  [[nodiscard]] PatchCut cut(std::span<const std::uint64_t> points, const Patch& patch) const;

 private:
  BlockSizes(const Experiment& experiment, std::span<const Cost> costs, double total_work,
             double at_most);

  const Experiment& experiment_;
  std::span<const Cost> costs_;
  double target_;                     // the work of a block
  std::uint64_t most_with_one_past_;  // points in a group, or 0 if none share their past
};

}  // namespace fadeout

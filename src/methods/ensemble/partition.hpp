// Cuts a study into blocks. The cut follows from the scenario and the number of shards alone, so a
// run can resume with any number of ranks and threads; and since tallies are exact, no result
// depends on it.
#pragma once

#include "methods/ensemble/preflight.hpp"
#include "parallel/block.hpp"

namespace fadeout {

/// Locates a block. A group is one point, several small ones, or several that share their past.
/// Each wave of a group is cut into one or more parts, and each part is a block.
struct BlockId {
  std::size_t group = 0;
  std::size_t wave = 0;
  std::uint64_t part = 0;
};

class Partition {
 public:
  Partition(const Experiment& experiment, std::vector<Cost> costs, Shard shard);

  [[nodiscard]] std::size_t groups() const { return first_points_.size() - 1; }
  [[nodiscard]] std::uint64_t parts(std::size_t group, std::size_t wave) const;
  [[nodiscard]] Block block(const BlockId& id) const;

  /// Returns whether this shard runs the block. Shards take turns by block, or by point if the
  /// waves of a point depend on each other.
  [[nodiscard]] bool is_mine(const BlockId& id) const;

  /// Returns the number of first-wave blocks in this shard, give or take one.
  [[nodiscard]] std::uint64_t first_wave_blocks() const {
    return first_ordinals_.back() / shard_.count;
  }

  /// These estimate the work in nanoseconds: of one block, and of the whole shard if every wave is
  /// run.
  [[nodiscard]] double work(const Block& block) const;
  [[nodiscard]] double total_work() const { return total_ / static_cast<double>(shard_.count); }

 private:
  struct Cut {
    Range replicates;  // of the wave
    std::uint64_t samples_per_block;
    std::uint64_t replicates_per_block;
    std::uint64_t blocks_per_sample;
  };

  void group_small_points();
  void group_points_with_one_past();
  [[nodiscard]] Cut cut(std::size_t group, std::size_t wave) const;
  [[nodiscard]] Block whole(std::size_t point) const;

  const Experiment& experiment_;
  std::vector<Cost> costs_;
  Shard shard_;
  double total_ = 0;
  double target_ = 0;                        // work per block
  std::vector<std::uint64_t> first_points_;  // by group, and one past the end
  // This holds the number of first-wave blocks before each group, and then the total.
  std::vector<std::uint64_t> first_ordinals_;
};

}  // namespace fadeout

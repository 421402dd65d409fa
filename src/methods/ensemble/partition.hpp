// Cuts a study into blocks. The cut follows from the scenario and the number of shards alone, so a
// run can resume on any layout; and since tallies are exact, no result depends on it.
#pragma once

#include "methods/ensemble/preflight.hpp"
#include "parallel/block.hpp"

namespace fadeout {

/// A group is one point, or several small ones. Each of its rounds has one or more parts.
struct BlockId {
  std::size_t group = 0;
  std::size_t round = 0;
  std::uint64_t part = 0;
};

class Partition {
 public:
  Partition(const Experiment& experiment, std::vector<Cost> costs, Shard shard);

  [[nodiscard]] std::size_t groups() const { return first_points_.size() - 1; }
  [[nodiscard]] std::uint64_t parts(std::size_t group, std::size_t round) const;
  [[nodiscard]] Block block(const BlockId& id) const;

  /// Shards take turns: by block, or by point if the rounds of a point depend on each other.
  [[nodiscard]] bool is_mine(const BlockId& id) const;

  /// This shard's blocks in first rounds, give or take one.
  [[nodiscard]] std::uint64_t first_round_blocks() const {
    return first_ordinals_.back() / shard_.count;
  }

  /// Estimates of work in nanoseconds: of a block, and of the shard if every round is run.
  [[nodiscard]] double work(const Block& block) const;
  [[nodiscard]] double total_work() const { return total_ / static_cast<double>(shard_.count); }

 private:
  struct Cut {
    Range replicates;  // of the round
    std::uint64_t samples_per_block;
    std::uint64_t replicates_per_block;
    std::uint64_t blocks_per_sample;
  };

  [[nodiscard]] Cut cut(std::size_t group, std::size_t round) const;
  [[nodiscard]] Block whole(std::size_t point) const;

  const Experiment& experiment_;
  std::vector<Cost> costs_;
  Shard shard_;
  double total_ = 0;
  double target_ = 0;                          // work per block
  std::vector<std::uint64_t> first_points_;    // by group, and one past the end
  std::vector<std::uint64_t> first_ordinals_;  // of the groups' first rounds, likewise
};

}  // namespace fadeout

// Rank 0's book of blocks: which to hand out next, which are in the journal, and when a point has
// had enough rounds. Any thread may call it.
#pragma once

#include <condition_variable>
#include <deque>
#include <map>

#include "methods/ensemble/partition.hpp"
#include "methods/ensemble/worker.hpp"
#include "parallel/journal.hpp"

namespace fadeout {

class BlockScheduler final : public BlockQueue {
 public:
  BlockScheduler(const Experiment& experiment, const Partition& partition, Journal& journal,
                 const StopSource& stop);

  std::optional<Block> take() override;
  void finish(const Block& block, std::span<const std::byte> result) override;

  /// take() without the wait. It gives none unless at least `spare` more blocks are left.
  std::optional<Block> try_take(std::uint64_t spare);

  [[nodiscard]] bool is_complete() const;

  /// Waits for the next finished block in the order of the result file, so the journal doubles as
  /// the buffer for blocks that finish out of turn. Returns none after the last. Throws
  /// Interrupted.
  std::optional<Record> next_in_order();

  struct Standing {
    std::uint64_t runs = 0;  ///< in the journal
    double share = 0;        ///< of the work that the study may yet need
  };
  [[nodiscard]] Standing standing() const;

 private:
  /// A point whose rounds are not over.
  struct OpenPoint {
    SampleTally tally;
    std::size_t round = 0;
  };

  std::optional<Block> next_open_block();
  std::optional<BlockId> next_id();
  void judge(const Block& block, std::span<const std::byte> result);
  void count(const Block& block);
  void wait(std::unique_lock<std::mutex>& lock);

  const Experiment& experiment_;
  const Partition& partition_;
  Journal& journal_;
  const StopSource& stop_;

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  BlockId fresh_;                     // the next block of a first round
  std::deque<BlockId> later_rounds_;  // the next block of each later round that is due
  std::uint64_t fresh_left_;
  std::uint64_t in_hand_ = 0;
  std::map<Block, Record> finished_;
  std::map<std::size_t, OpenPoint> open_;
  std::vector<std::uint8_t> rounds_run_;  // by group; 0 until that is decided
  BlockId in_order_;
  std::uint64_t runs_ = 0;
  double work_done_ = 0;
  double work_saved_ = 0;
};

}  // namespace fadeout

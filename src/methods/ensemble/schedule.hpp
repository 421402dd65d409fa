// Which blocks of an ensemble to run next. Without `precision` they are all known in advance. With
// it, a point's next wave is run only if the waves so far leave its interval too wide.
#pragma once

#include <deque>

#include "methods/ensemble/partition.hpp"
#include "methods/ensemble/sample_tally.hpp"
#include "parallel/scheduler.hpp"

namespace fadeout {

class EnsembleSchedule final : public Schedule {
 public:
  /// `found` holds the records of earlier attempts, which count towards the progress.
  EnsembleSchedule(const Experiment& experiment, const Partition& partition,
                   std::span<const Record> found);

  std::optional<Task> next() override;
  [[nodiscard]] bool is_exhausted() const override;
  [[nodiscard]] std::uint64_t tasks_due() const override { return first_wave_left_; }
  void note_computed(const Block& block) override;
  [[nodiscard]] bool needs_results() const override { return experiment_.is_sequential(); }
  void note_result(const Block& block, std::span<const std::byte> result) override;
  [[nodiscard]] Progress progress() const override;

  /// Waits for the next block in the order of the result. Blocks that finish early wait in the
  /// store. Returns nothing after the last. Only one thread may call it.
  std::optional<Record> next_in_order(BlockScheduler& scheduler);

 private:
  /// A point that may need more waves.
  struct OpenPoint {
    SampleTally tally;
    std::size_t wave = 0;
  };

  const Experiment& experiment_;
  const Partition& partition_;

  BlockId first_wave_;               // the next block of a first wave
  std::deque<BlockId> later_waves_;  // the next block of each later wave that is due
  std::uint64_t first_wave_left_;
  std::map<std::size_t, OpenPoint> open_;
  std::vector<std::uint8_t> waves_run_;  // by group; 0 until the number of waves is known
  BlockId in_order_;
  std::uint64_t runs_ = 0;
  double work_done_ = 0;
  double work_saved_ = 0;
};

}  // namespace fadeout

// One point's readings by day, pooled over its samples and replicates.
#pragma once

#include "methods/ensemble/experiment.hpp"
#include "parallel/block.hpp"
#include "parallel/bytes.hpp"

namespace fadeout {

/// A worker fills one per point of a block and writes it; rank 0 reads them all into one.
class SeriesTally final : public Recorder {
 public:
  explicit SeriesTally(const Experiment& experiment);

  /// Starts afresh, for the runs of `block` at one of its points.
  void reset(std::size_t point, const Block& block);

  /// Says how the runs of the next readings are numbered: `first_run` is this sample's first
  /// replicate in the block, and the numbers go on through the samples after it.
  void aim(std::size_t sample, std::size_t first_run = 0);
  void record(const Readings& readings) override;
  void count_fadeouts(std::span<const std::int32_t> days);

  void write(ByteWriter& out) const;
  void read(ByteReader& in, const Block& block);

  // The figures by output day, once all `runs` runs of the point are in.
  [[nodiscard]] std::span<const double> trajectories() const;
  /// A series by age gives each group's row in turn.
  void mean(const SeriesChannels& series, std::uint64_t runs, std::span<double> out) const;
  void deviation(std::uint64_t runs, std::span<double> out) const;
  void faded(std::uint64_t runs, std::span<double> out) const;
  /// Each level's row in turn. Call it last: it may reorder the trajectories.
  void quantiles(std::uint64_t runs, std::span<double> out);

  /// Of the runs that fade out; NaN if none does.
  [[nodiscard]] double median_fadeout_day() const;

 private:
  struct Channel {
    std::size_t index;  // among the readings
    const Quantity* quantity;
  };

  /// The part of a block whose trajectories are held: replicate 0 of each sample comes first.
  [[nodiscard]] Block held_of(Block block) const;
  void hold(const Readings& readings);
  [[nodiscard]] const UInt128* sums_of(std::size_t channel) const;
  [[nodiscard]] std::span<const double> row(std::size_t index) const;

  const Experiment& experiment_;
  std::size_t slots_;
  bool holds_all_;  // then prevalence is not tallied, but worked out from the rows
  TallyScales scales_;
  std::vector<Channel> channels_;  // those that are stored
  Block held_;
  std::size_t aimed_ = 0;  // counted from the block's first sample
  std::size_t first_run_ = 0;
  std::size_t replicates_ = 0;        // of each sample in the block
  std::vector<double> trajectories_;  // by replicate, then sample, then slot
  std::vector<UInt128> sums_;         // by stored channel, then by slot
  std::vector<UInt128> squares_;
  std::vector<Histogram> prevalence_;
  Histogram fadeout_days_;
};

}  // namespace fadeout

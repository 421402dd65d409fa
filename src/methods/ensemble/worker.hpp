// Runs the blocks of an ensemble, and tallies them.
#pragma once

#include <deque>

#include "methods/ensemble/late_warnings.hpp"
#include "methods/ensemble/point_tallies.hpp"
#include "methods/ensemble/sample_tally.hpp"
#include "methods/ensemble/series_tally.hpp"
#include "methods/ensemble/setting_maker.hpp"
#include "parallel/job.hpp"
#include "simulation/packer.hpp"

namespace fadeout {

class EnsembleWorker final : public Worker {
 public:
  /// With `pack` false, each setting (one sample at one point) runs by itself instead of sharing a
  /// batch with others. The results are the same either way.
  EnsembleWorker(const Experiment& experiment, const StopSource& stop, bool pack = true);

  /// For each point in turn, the result has the samples' moments and baselines, the runs if they
  /// are needed, and the series. Under splitting it has just the estimates and baselines. Any
  /// warnings come last.
  std::span<const std::byte> run(const Task& task) override;

  /// Returns the warnings of the latest block.
  [[nodiscard]] const LateWarnings& warnings() const { return warnings_; }

 private:
  StreamKey prepare(std::size_t point, std::size_t sample, std::uint64_t replicate);
  void note_factor(Values values);
  void write_baselines(std::size_t samples, ByteWriter& out);
  void count(std::size_t point, const Block& block, ByteWriter& out);
  void count_together(const Block& block, ByteWriter& out);
  void count_packed(const Block& block, ByteWriter& out);
  void write_point(std::size_t point, const Block& block, std::size_t first_row,
                   SeriesTally& series, ByteWriter& out);
  void split(std::size_t point, const Block& block, ByteWriter& out);

  const Experiment& experiment_;
  const StopSource& stop_;
  std::unique_ptr<System> system_;
  std::unique_ptr<Packer> packer_;  // It is null unless the kernel packs settings.
  SettingMaker settings_;
  std::vector<Baseline> baselines_;  // of the settings whose point is not yet written
  std::vector<double> place_rates_;  // of those settings, as SampleTally has them
  OutcomeTable outcomes_;
  SeriesTally series_;
  PointTallies packed_series_;
  std::deque<SeriesTally> together_;  // for the points that share their past
  LateWarnings warnings_;
  Bytes result_;
};

}  // namespace fadeout

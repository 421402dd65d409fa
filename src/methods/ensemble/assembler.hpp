// Turns the results of blocks into the data sets of a result. It holds one point at a time, or the
// few that share their past.
#pragma once

#include <deque>

#include <optional>

#include "methods/ensemble/cases_averted.hpp"
#include "methods/ensemble/late_warnings.hpp"
#include "methods/ensemble/sample_tally.hpp"
#include "methods/ensemble/series_tally.hpp"
#include "parallel/stop_source.hpp"
#include "results/catalogue.hpp"

namespace fadeout {

class Assembler {
 public:
  /// `max_replicates` is the largest number of replicates per sample that any point has run.
  Assembler(const Experiment& experiment, std::uint64_t max_replicates, ResultSink& sink,
            const StopSource& stop);

  /// Adds a block's result. The blocks must come in the order of their first points.
  void add(const Block& block, std::span<const std::byte> result);

  /// Call this after the last block. Returns the warnings that the blocks carried.
  [[nodiscard]] std::vector<std::string> finish();

 private:
  /// A point that has had some of its blocks.
  struct OpenPoint {
    SampleTally samples;
    std::unique_ptr<SeriesTally> series;
    std::vector<double> cases;  // by replicate, if they are needed for pairing
  };

  OpenPoint& open(std::size_t point);
  void close_first();
  void store_runs(ByteReader& in, const Block& block, std::size_t point, OpenPoint& own);

  // These write the first open point.
  void write_point(const SampleTally& tally);
  void write_baselines(const SampleTally& tally);
  void write_programme(const SampleTally& tally);
  void write_places(std::uint64_t runs);
  void write_series(std::uint64_t runs);
  void write_indices(const SampleTally& tally, std::size_t outcome);
  void write_fadeout_days(std::uint64_t first, std::span<const std::int32_t> days);
  void write_by_run(const Catalogue::ByRun& data_set, std::uint64_t first,
                    std::span<const double> values);
  void mark_not_run(std::uint64_t replicates);

  const Experiment& experiment_;
  ResultSink& sink_;
  const StopSource& stop_;
  Catalogue catalogue_;
  std::size_t point_ = 0;  // the first that is not written
  std::deque<OpenPoint> open_;
  std::unique_ptr<SeriesTally> spare_series_;
  OutcomeTable runs_;
  LateWarnings warnings_;
  CasesAverted averted_;
  Response fadeout_response_;
  std::vector<Interval> fadeout_indices_;

  std::vector<std::int32_t> flags_;
  std::vector<float> days_;
  std::vector<double> row_;
};

}  // namespace fadeout

// Turns all the tallies of a point into its summary.
#pragma once

#include "methods/ensemble/point_data_sets.hpp"
#include "methods/ensemble/point_tally.hpp"
#include "parallel/records.hpp"

namespace fadeout {

/// Each thread has its own.
class Summariser {
 public:
  explicit Summariser(const Experiment& experiment);

  /// Returns an empty tally of a point, to which the caller adds all its runs. It is valid until
  /// the next call.
  PointTally& open(std::size_t point);

  /// Writes the summary of that tally.
  void close(RecordWriter& out);

 private:
  /// Fills `kept_`, and returns the name that a summary with it has.
  RecordName keep();

  void write_point(const SampleTally& tally);
  void write_fit(const SampleTally& tally);
  void write_baselines(const SampleTally& tally);
  void write_programme(const SampleTally& tally);
  void write_places(std::uint64_t runs);
  void write_series(std::uint64_t runs);
  void write_burden(const PointTally& tally);

  const Experiment& experiment_;
  PointDataSets sink_;
  const Catalogue& catalogue_;
  SeriesTally series_;
  std::size_t point_ = 0;
  std::optional<PointTally> tally_;
  Bytes kept_;
  std::vector<double> row_;
};

}  // namespace fadeout

// The series tallies of several points whose runs are simulated together, in the lanes of one
// batch.
#pragma once

#include <memory>
#include <vector>

#include "methods/ensemble/series_tally.hpp"

namespace fadeout {

/// Passes each reading to the tally of its run's point. Runs are numbered through the whole block:
/// by point, then by sample, then by replicate.
class PackedTallies final : public Recorder {
 public:
  explicit PackedTallies(const Experiment& experiment) : experiment_(experiment) {}

  /// Starts on a block, with no point open.
  void reset(const Patch& patch);

  /// Opens a tally for the block's next point.
  void open_next(std::size_t point);

  /// Closes the earliest open point. Its tally is valid until the next call of any function.
  SeriesTally& close_first();

  void record(const Readings& readings) override;

 private:
  /// Returns the position of a run's point among the open ones.
  [[nodiscard]] std::size_t point_of(std::int32_t run) const {
    return point_of_run_[static_cast<std::size_t>(run)] - closed_;
  }

  /// Returns a copy of the readings, sorted by point. It is valid until the next call.
  Readings sorted_by_point(const Readings& readings);

  const Experiment& experiment_;
  Patch patch_;
  std::size_t runs_per_point_ = 0;
  std::size_t closed_ = 0;  // the number of the block's points that are closed
  std::vector<std::unique_ptr<SeriesTally>> open_;
  std::vector<std::unique_ptr<SeriesTally>> spare_;
  std::vector<std::uint32_t> point_of_run_;  // counted from the block's first point
  std::vector<std::size_t> places_;          // where each open point's next sorted reading goes
  std::vector<std::int32_t> sorted_runs_;
  std::vector<double> sorted_values_;
};

}  // namespace fadeout

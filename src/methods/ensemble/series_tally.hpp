// One point's readings by day, pooled over its samples and replicates.
#pragma once

#include "methods/ensemble/experiment.hpp"
#include "methods/ensemble/place_tally.hpp"
#include "parallel/block.hpp"
#include "parallel/bytes.hpp"

namespace fadeout {

/// Which trajectories a tally holds. One that holds all of them has no sums or histograms of
/// prevalence.
struct Holding {
  Patch runs;
  std::uint64_t is_all = 0;
};

/// Returns what a tally of these runs holds. Replicate 0 of every sample is chosen before any
/// replicate 1.
Holding holding_of(const Experiment& experiment, Patch patch, bool holds_all);

/// A worker fills and writes one tally for each point of a block. A summary adds all those of a
/// point into one.
class SeriesTally final : public Recorder {
 public:
  explicit SeriesTally(const Experiment& experiment)
      : SeriesTally(experiment, experiment.holds_every_run()) {}
  SeriesTally(const Experiment& experiment, bool holds_all);

  /// Starts afresh, for some runs of a point.
  void reset(std::size_t point, const Patch& patch);

  /// Does the same for a block. If that has few runs, the tally holds them all, which takes far
  /// fewer bytes.
  void reset_for_block(std::size_t point, const Patch& patch);

  [[nodiscard]] Holding holding() const { return {held_, holds_all_ ? 1U : 0U}; }

  /// Sets how the runs of the next readings are numbered: `first_run` is this sample's first
  /// replicate in the block, and the numbers continue through the samples after it.
  void select_sample(std::size_t sample, std::size_t first_run = 0);
  void record(const Readings& readings) override;
  [[nodiscard]] bool wants_places() const override { return !experiment_.scenario.places.empty(); }
  void record_places(std::size_t snapshot, std::span<const double> prevalence) override {
    places_.add_prevalence(snapshot, prevalence);
  }
  void conclude_places(std::size_t outcome, std::span<const double> values) override {
    places_.add_outcome(outcome, values);
  }
  void count_fadeouts(std::span<const std::int32_t> days);

  /// The packed form leaves out trajectories(), since the result has them anyway.
  void write(ByteWriter& out, Form form) const;

  /// Adds a tally, which may hold more than this one does. A packed one needs its `trajectories`.
  void read(ByteReader& in, const Holding& holding, Form form = Form::plain,
            std::span<const double> trajectories = {});

  // The functions below give figures by output day, once all `runs` runs of the point are in.
  [[nodiscard]] const PlaceTally& places() const { return places_; }
  [[nodiscard]] std::span<const double> trajectories() const;
  /// Writes the mean of a series to `out`. A series by age gives one row for each age group in
  /// turn.
  void mean(const SeriesChannels& series, std::uint64_t runs, std::span<double> out) const;
  void deviation(std::uint64_t runs, std::span<double> out) const;
  void faded(std::uint64_t runs, std::span<double> out) const;
  /// Writes one row for each quantile level. Call it last, because it may reorder the trajectories.
  void quantiles(std::uint64_t runs, std::span<double> out);

  /// Returns the median day of fade-out among the runs that fade out, or NaN if none does.
  [[nodiscard]] double median_fadeout_day() const;

 private:
  struct Channel {
    std::size_t index;  // its position among the readings
    const Quantity* quantity;
  };

  void take_trajectories(std::span<const double> rows, const Holding& holding);
  void tally_prevalence(std::size_t snapshot, std::span<const double> prevalence);
  void hold(const Readings& readings);
  [[nodiscard]] const UInt128* sums_of(std::size_t channel) const;
  [[nodiscard]] std::span<const double> row(std::size_t index) const;

  const Experiment& experiment_;
  std::size_t snapshots_;
  bool holds_all_;  // If so, prevalence is worked out from the trajectories, not tallied.
  TallyScales scales_;
  std::vector<Channel> channels_;  // those that are stored
  Patch held_;
  std::size_t selected_sample_ =
      0;  // the sample given to select_sample(), counted from the block's first
  std::size_t first_run_ = 0;
  std::size_t replicates_ = 0;        // of each sample in the block
  std::vector<double> trajectories_;  // by replicate, then sample, then snapshot
  std::vector<UInt128> sums_;         // by stored channel, then by snapshot
  std::vector<UInt128> squares_;
  std::vector<Histogram> prevalence_;
  Histogram fadeout_days_;
  PlaceTally places_;
};

}  // namespace fadeout

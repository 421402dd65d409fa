// One point's outcomes, by sample.
#pragma once

#include "methods/ensemble/experiment.hpp"
#include "parallel/block.hpp"
#include "parallel/bytes.hpp"
#include "stats/indices.hpp"

namespace fadeout {

/// Some runs' outcomes, with one column for each of `outcomes::names`.
class OutcomeColumns {
 public:
  void assign(std::span<const Outcome> runs, int last_day);

  /// The moments of each sample, given that each has `replicates` of the runs.
  void write_moments(ByteWriter& out, const Scales& scales, std::size_t replicates) const;

  /// The runs themselves.
  void write_runs(ByteWriter& out, const Scales& scales) const;
  void read_runs(ByteReader& in, const Scales& scales, std::size_t count);

  [[nodiscard]] std::span<const double> column(std::size_t outcome) const {
    return columns_[outcome];
  }
  [[nodiscard]] std::span<const std::int32_t> fadeout_days() const { return fadeout_days_; }

 private:
  std::array<std::vector<double>, outcomes::count> columns_;
  std::vector<std::int32_t> fadeout_days_;
};

struct FadeoutEstimate {
  Interval probability;
  double effective_runs = unset;  ///< the independent runs that would give the same interval
};

class SampleTally {
 public:
  SampleTally(const Experiment& experiment, std::size_t point);

  /// Adds this point's part of a block's result: moments, or under splitting one estimate per
  /// repeat.
  void read(ByteReader& in, const Block& block);

  /// The rest hold once all samples have as many replicates as each other.
  [[nodiscard]] std::uint64_t runs() const { return runs_; }
  [[nodiscard]] std::uint64_t replicates() const { return runs_ / experiment_.design.samples(); }
  [[nodiscard]] double mean(std::size_t outcome) const;
  [[nodiscard]] Response response(std::size_t outcome) const;
  [[nodiscard]] FadeoutEstimate fadeout() const;
  [[nodiscard]] bool is_precise() const;

  /// Under splitting, a sample's estimates.
  [[nodiscard]] std::span<const double> estimates(std::size_t sample) const {
    return estimates_[sample];
  }

 private:
  [[nodiscard]] Moments moments(std::size_t sample, std::size_t outcome) const;
  [[nodiscard]] bool is_defined(std::size_t outcome) const;

  const Experiment& experiment_;
  Scales scales_;
  std::uint64_t runs_ = 0;
  std::vector<UInt128> sums_;  // by sample, then outcome, then sum and squares
  std::vector<std::vector<double>> estimates_;
};

}  // namespace fadeout

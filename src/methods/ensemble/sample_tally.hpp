// One point's outcomes, by sample.
#pragma once

#include "methods/ensemble/experiment.hpp"
#include "parallel/block.hpp"
#include "parallel/bytes.hpp"
#include "stats/indices.hpp"

namespace fadeout {

/// Writes the moments of each outcome for each sample in turn. The samples have `replicates` runs
/// each, and together they are the table's `rows`.
void write_moments(ByteWriter& out, const OutputSpec& outputs, const TallyScales& scales,
                   OutcomeTable& table, Range rows, std::size_t replicates);

/// Writes the outcomes of single runs, and reads them back into all rows of a table.
void write_runs(ByteWriter& out, const OutputSpec& outputs, const TallyScales& scales,
                OutcomeTable& table, Range rows);
void read_runs(ByteReader& in, const OutputSpec& outputs, const TallyScales& scales,
               OutcomeTable& table);

/// A tally is plain while a study runs, and packed in its result.
enum class Form : std::uint8_t { plain, packed };

/// What is known of a setting before any run.
struct Baseline {
  double prevalence = unset;
  double transmission_factor = unset;
};

/// Returns the differences between the sample means of an outcome that are only rounding.
double resolution_of(const Experiment& experiment, std::size_t point, std::size_t outcome);

/// Returns each sample's mean and noise. The samples' sums and squares are `stride` apart.
Response response_of(std::span<const UInt128> sums, std::size_t stride,
                     const FixedPointScale& scale, std::uint64_t replicates, bool is_stochastic);

struct ChanceEstimate {
  Interval probability;
  double effective_runs = unset;  ///< the number of independent runs with the same interval
};

class SampleTally {
 public:
  SampleTally(const Experiment& experiment, std::size_t point);

  /// Adds some replicates: under splitting the estimate of each, then the moments of their runs,
  /// and then the baselines.
  void read(ByteReader& in, const Patch& patch, Form form = Form::plain);

  /// Writes all samples, once each has the same number of replicates.
  void write(ByteWriter& out, Form form) const;

  /// The functions below are valid once every sample has the same number of replicates.
  [[nodiscard]] std::uint64_t runs() const { return runs_; }
  [[nodiscard]] std::uint64_t tallied_runs() const {
    return runs_ * experiment_.runs_in_replicate();
  }
  [[nodiscard]] std::uint64_t replicates() const { return runs_ / experiment_.design.samples(); }
  [[nodiscard]] double mean(std::size_t outcome) const;
  [[nodiscard]] Response response(std::size_t outcome) const;
  /// The outcome must be a probability.
  [[nodiscard]] ChanceEstimate chance(std::size_t outcome) const;
  [[nodiscard]] const std::vector<Baseline>& baselines() const { return baselines_; }
  /// Returns the factor of each place in one sample, and then the reproduction rate of each.
  [[nodiscard]] std::span<const double> place_rates(std::size_t sample) const {
    return std::span(place_rates_).subspan(sample * rates_per_sample_, rates_per_sample_);
  }
  /// Returns Calibration::fit of one sample.
  [[nodiscard]] std::span<const double> fit(std::size_t sample) const {
    return std::span(fits_).subspan(sample * experiment_.fit_size(), experiment_.fit_size());
  }
  [[nodiscard]] bool is_precise() const;

 private:
  [[nodiscard]] Moments moments(std::size_t sample, std::size_t outcome) const;
  [[nodiscard]] FixedPointScale scale(std::size_t outcome) const;
  [[nodiscard]] bool is_split(std::size_t outcome) const {
    return outcome == 0 && experiment_.is_splitting();
  }
  [[nodiscard]] bool is_defined(std::size_t outcome) const;

  const Experiment& experiment_;
  std::size_t point_;
  TallyScales scales_;
  std::size_t sums_per_sample_;
  std::size_t rates_per_sample_;
  std::uint64_t runs_ = 0;
  std::vector<UInt128> sums_;  // by sample, then outcome, then sum and squares
  std::vector<std::vector<double>> estimates_;
  std::vector<Baseline> baselines_;  // by sample
  std::vector<double> place_rates_;
  std::vector<double> fits_;
};

}  // namespace fadeout

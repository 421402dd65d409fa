// One point's burden by year. The figures by age and by item are pooled over the samples.
#pragma once

#include <vector>

#include "methods/burden/accounts.hpp"
#include "methods/ensemble/sample_tally.hpp"

namespace fadeout {

/// It is empty, and takes no bytes in a record, unless the scenario has [burden].
class BurdenTally {
 public:
  explicit BurdenTally(const Experiment& experiment) : order_(experiment.outputs.ledger) {}

  /// Starts afresh, for some samples of a point.
  void reset(const TallyScales& scales, Range samples);

  /// Settles and adds some runs of one sample.
  void add(std::size_t sample, const Accounts& accounts, OutcomeTable& table, Range rows);

  void write(ByteWriter& out, Form form) const;
  void read(ByteReader& in, Range samples, Form form);

  // These take a position in BurdenFigures, once every sample has its `replicates`.

  /// Returns a figure by year, for each sample.
  [[nodiscard]] Response response(std::size_t figure, std::uint64_t replicates,
                                  bool is_stochastic) const;

  /// Returns the mean of any other figure.
  [[nodiscard]] double mean(std::size_t figure, std::uint64_t replicates) const {
    return scales_[figure].mean(pooled_[figure - order_.yearly()], replicates * samples_.count);
  }

 private:
  [[nodiscard]] std::size_t sums_per_sample() const { return 2 * order_.yearly(); }

  BurdenFigures order_;
  Range samples_;
  std::vector<FixedPointScale> scales_;  // by figure
  std::vector<UInt128> by_sample_;       // by sample, then figure, then sum and squares
  std::vector<UInt128> pooled_;
  std::vector<double> figures_;
};

}  // namespace fadeout

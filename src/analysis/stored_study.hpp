// What a result file says, beyond the numbers that stand in it.
#pragma once

#include "methods/ensemble/experiment.hpp"
#include "results/hdf5/reader.hpp"
#include "stats/indices.hpp"

namespace fadeout {

/// A result file with the scenario that it came from.
class StoredStudy {
 public:
  explicit StoredStudy(const std::filesystem::path& path);

  const Hdf5Reader file;
  const Scenario scenario;
  const std::size_t points;
  const std::size_t samples;
  const std::vector<std::string> outcome_names;

  [[nodiscard]] std::vector<std::string> grid_keys() const;
  [[nodiscard]] std::vector<std::string> uncertain_keys() const;

  /// One figure per point, with the data sets `_low` and `_high`.
  [[nodiscard]] std::vector<Interval> intervals(const std::string& name) const;

  /// The scenario's values at a point, with those of the first sample.
  [[nodiscard]] std::vector<double> values_at(std::size_t point) const;

  /// Each point's mean outcome less the first point's, with an interval that uses their common
  /// streams. Without the per-replicate data sets it is the wider one for independent runs, or
  /// none.
  [[nodiscard]] std::vector<Interval> differences(std::size_t outcome) const;

  /// Sentences on what the numbers cannot show, and what to do about it.
  [[nodiscard]] std::vector<std::string> advice() const;
};

/// From the number in `index_verdict`.
Verdict verdict_of(double code);

/// Why an outcome has no indices, or how far they can be trusted.
std::string explanation(Verdict verdict);

}  // namespace fadeout

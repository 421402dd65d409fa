// How the points of a study differ from each other, and from those of another study.
#pragma once

#include "analysis/outcome_reader.hpp"
#include "stats/stratified_error.hpp"

namespace fadeout {

/// Compares one outcome between two studies, which may be the same. The interval pairs the runs
/// that share random streams. Without the data sets of single runs it is the wider one for
/// independent runs, or there is none.
class Comparison {
 public:
  /// Both studies must have the outcome.
  Comparison(const StoredStudy& base, const StoredStudy& other, std::string_view outcome);

  /// Returns the mean outcome at a point of the other study, minus that at a point of the base.
  Interval difference(std::size_t base_point, std::size_t point);

  /// Returns the sum of such differences over all rows of [points], given two points of the first
  /// row. The two studies must be the same.
  Interval total_over_rows(const StoredStudy& study, std::size_t base_point, std::size_t point);

 private:
  /// One study's values of the outcome, by sample or else by run.
  struct Source {
    Source(const StoredStudy& study, std::string_view name);

    /// Returns how many values a point has.
    std::uint64_t count(std::size_t point) {
      return samples > 1 ? samples : runs.replicates(point);
    }

    double at(std::size_t point, std::uint64_t index) {
      return samples > 1 ? means[(point * outcomes + outcome) * samples + index]
                         : runs.at(point, 0, index);
    }

    std::size_t outcome;
    std::size_t outcomes;
    std::size_t samples;
    Cursor means;
    RunReader runs;
    std::vector<Interval> estimates;
  };

  Interval over_samples(std::size_t base_point, std::size_t point);
  Interval over_runs(std::size_t base_point, std::size_t point);

  Source base_;
  Source other_;
  bool is_probability_;
  bool is_paired_;
  std::size_t cluster_;
  std::optional<StratifiedError> even_;
};

/// Returns each point's mean outcome minus that of its reference: the same point under the first
/// strategy, or the first point if there are no strategies. A reference has no difference.
std::vector<Interval> differences_from_first(const StoredStudy& study, std::size_t outcome);

}  // namespace fadeout

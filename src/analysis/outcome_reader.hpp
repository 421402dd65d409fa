// Reads one outcome of a stored study: by run, by sample, and summed over districts.
#pragma once

#include <optional>
#include <vector>

#include "results/cursor.hpp"
#include "results/design_error.hpp"
#include "results/stored_study.hpp"
#include "stats/figure.hpp"

namespace fadeout {

/// Reads an outcome's value in single runs. It is fastest in the order of the file.
class RunReader {
 public:
  RunReader(const StoredStudy& study, std::string_view outcome);

  /// Returns whether the file has those values.
  [[nodiscard]] bool exists() const { return exists_; }

  std::uint64_t replicates(std::size_t point);
  double at(std::size_t point, std::size_t sample, std::uint64_t replicate);

  /// Returns all runs of a point, by sample and then by replicate.
  std::vector<double> of(std::size_t point);

 private:
  const StoredStudy& study_;
  const Gain* gain_ = nullptr;
  bool holds_days_;  // If so, a run has faded out if its value is not negative.
  bool exists_ = true;
  std::uint64_t length_;
  Cursor replicates_;
  // A gain has two for the point and two for the first strategy: the outcome, and then the cost.
  std::vector<Cursor> values_;
  std::optional<Design> design_;  // It is there if a gain needs the value of health.
  std::vector<double> worth_;     // that value by sample, at `worth_point_`
  std::size_t worth_point_ = 0;
};

/// Has a number for each point, which is that of the sum that the point goes into.
using Grouping = std::vector<std::optional<std::size_t>>;

/// Returns the grouping that has `count` sums. That is either the number of points, or of the
/// points in one district.
Grouping grouping_into(const StoredStudy& study, std::size_t count);

/// Reads an outcome's mean in each sample, with its noise. The study must have several samples.
class SampleReader {
 public:
  SampleReader(const StoredStudy& study, std::string_view outcome);

  Response at(std::size_t point);

  /// Returns the outcome at `point` less that at `base`. Its noise is unknown if both have some,
  /// and the file has no single runs.
  Response difference(std::size_t point, std::size_t base);

 private:
  const StoredStudy& study_;
  std::size_t outcome_;
  Cursor means_;
  Cursor noises_;
  RunReader runs_;
  std::optional<std::size_t> base_;  // The two below are kept for this point.
  Response base_response_;
  std::vector<double> base_runs_;
};

/// An outcome's sums over districts.
struct OutcomeSums {
  std::vector<Figure> figures;
  std::vector<Response> responses;  ///< It is empty unless the study has several samples.
};

OutcomeSums sums_of(const StoredStudy& study, std::string_view outcome, const Grouping& grouping);

/// Returns an outcome's mean at each point, with its range under [uncertainty].
std::vector<Figure> figures_of(const StoredStudy& study, std::string_view outcome);

/// Returns the sum of one figure for each row of [points]. The errors partly cancel if the rows
/// have random streams of their own and share no samples. Otherwise they are added in full, which
/// errs on the wide side.
Interval sum_of_rows(const StoredStudy& study, std::span<const Interval> by_row);

}  // namespace fadeout

#include "analysis/comparison.hpp"

#include <algorithm>
#include <utility>

#include "design/design.hpp"
#include "results/cursor.hpp"
#include "results/design_error.hpp"

namespace fadeout {
namespace {

/// Pairs each value of the first point with the matching value of another point. In the data set,
/// the points lie `stride` apart.
struct Pairing {
  Cursor first;
  Cursor other;
  std::uint64_t offset;
  std::uint64_t stride;

  template <class Visit>
  void each(std::size_t point, std::uint64_t count, const Visit& visit) {
    for (std::uint64_t i = offset; i < offset + count; ++i)
      visit(first[i], other[point * stride + i]);
  }

  Interval mean_difference(std::size_t point, std::uint64_t count, std::size_t cluster) {
    RunningMean clusters;
    RunningMean within;
    each(point, count, [&](double a, double b) {
      within.add(b - a);
      if (within.count() == static_cast<double>(cluster))
        clusters.add(std::exchange(within, {}).mean());
    });
    return clusters.interval();
  }

  /// Returns the mean difference over evenly spread samples, or nothing if they are too few.
  std::optional<Interval> stratified_difference(std::size_t point, std::uint64_t count,
                                                const StratifiedError& estimator) {
    std::vector<double> differences;
    each(point, count, [&](double a, double b) { differences.push_back(b - a); });
    const std::optional<MeanError> error = estimator.of(differences, 0);
    if (!error) return std::nullopt;
    const double mean = mean_of(differences).mean();
    return Interval{mean, mean - error->half_width(), mean + error->half_width()};
  }

  Interval fadeout_difference(std::size_t point, std::uint64_t count) {
    double gained = 0;
    double lost = 0;
    each(point, count, [&](double a, double b) {
      gained += a < 0 && b >= 0 ? 1 : 0;
      lost += a >= 0 && b < 0 ? 1 : 0;
    });
    return paired_shares(gained, lost, static_cast<double>(count));
  }
};

}  // namespace

std::vector<Interval> differences_from_first(const StoredStudy& study, std::size_t outcome) {
  const ResultSource& file = study.file;
  const bool fadeout = study.outcome_names[outcome] == quantities::fadeout_probability.name;
  const bool sampled = study.samples > 1;
  const std::string source = sampled   ? "sample_mean"
                             : fadeout ? "fadeout_day"
                                       : study.outcome_names[outcome];
  // Every point is paired with the first, whose values are read only once if they fit in 32 MB.
  const std::uint64_t first_window =
      std::clamp<std::uint64_t>(sampled ? study.samples : file.length("replicate"), 1, 1 << 22);
  Pairing pairing{{file, source, first_window},
                  {file, source},
                  sampled ? outcome * study.samples : 0,
                  sampled ? study.outcome_names.size() * study.samples : file.length("replicate")};
  const std::size_t cluster =
      cluster_size(study.scenario.uncertainty.method, study.uncertain_keys().size());
  const std::vector<Interval> probabilities = study.intervals("fadeout_probability");
  const bool paired = file.has(source);
  Cursor replicates(file, "replicates_run");
  Cursor means(file, "outcome_mean");
  const double first_mean = means[outcome];
  const double first_replicates = replicates[0];

  const std::optional<StratifiedError> even = stratified_error(study.scenario);
  std::vector<Interval> all(study.points);
  for (std::size_t point = 1; point < study.points && is_set(first_mean); ++point) {
    const auto count = static_cast<std::uint64_t>(std::min(first_replicates, replicates[point]));
    if (sampled) {
      Interval& own = all[point] = pairing.mean_difference(point, study.samples, cluster);
      const auto narrower = even && own.low < own.high
                                ? pairing.stratified_difference(point, study.samples, *even)
                                : std::nullopt;
      if (narrower) own = {own.value, narrower->low, narrower->high};
      // Where every sample gives the same difference, one that was not drawn might still differ.
      if (fadeout && own.low == own.high)
        own = unpaired_difference(probabilities[0], probabilities[point]);
    } else if (paired) {
      all[point] = fadeout ? pairing.fadeout_difference(point, count)
                           : pairing.mean_difference(point, count, 1);
    } else {
      all[point] = fadeout
                       ? unpaired_difference(probabilities[0], probabilities[point])
                       : Interval{means[point * study.outcome_names.size() + outcome] - first_mean};
    }
  }
  return all;
}

}  // namespace fadeout

#include "analysis/comparison.hpp"

#include <algorithm>
#include <cmath>

#include "results/design_error.hpp"
#include "stats/paired_runs.hpp"

namespace fadeout {

Comparison::Source::Source(const StoredStudy& study, std::string_view name)
    : outcome(static_cast<std::size_t>(std::ranges::find(study.outcome_names, name) -
                                       study.outcome_names.begin())),
      outcomes(study.outcome_names.size()),
      samples(study.samples),
      // Many points are paired with one, whose values are read only once if they fit in 32 MB.
      means(study.file, "sample_mean", std::clamp<std::uint64_t>(samples, 1 << 10, 1 << 22)),
      runs(study, name),
      estimates(study.estimates(outcome)) {}

Comparison::Comparison(const StoredStudy& base, const StoredStudy& other, std::string_view outcome)
    : base_(base, outcome),
      other_(other, outcome),
      is_probability_(base.outcome(base_.outcome).scale == Scale::probability),
      cluster_(cluster_size(base.scenario)) {
  const bool has_like_samples =
      base.samples == other.samples &&
      (base.samples == 1 ||
       (base.scenario.uncertainty.sampling == other.scenario.uncertainty.sampling &&
        base.uncertain_keys().size() == other.uncertain_keys().size() &&
        cluster_ == cluster_size(other.scenario)));
  is_paired_ = has_like_samples &&
               (base.samples > 1 || (base_.runs.exists() && other_.runs.exists())) &&
               base.is_stochastic() == other.is_stochastic();
  if (is_paired_) even_ = stratified_error(base.scenario);
}

Interval Comparison::difference(std::size_t base_point, std::size_t point) {
  const Interval& before = base_.estimates[base_point];
  const Interval& after = other_.estimates[point];
  if (!is_set(before.value) || !is_set(after.value)) return {};
  if (!is_paired_) return unpaired_difference(before, after);
  if (base_.samples == 1) return over_runs(base_point, point);
  const Interval paired = over_samples(base_point, point);
  // Where every sample gives the same difference, one that was not drawn might still differ.
  return is_probability_ && paired.low == paired.high ? unpaired_difference(before, after) : paired;
}

Interval Comparison::total_over_rows(const StoredStudy& study, std::size_t base_point,
                                     std::size_t point) {
  const std::size_t per_row = study.points / study.layout.rows();
  if (base_.samples > 1 && study.scenario.has_district_streams()) {
    // All rows share the samples, so each sample gives one total.
    std::vector<double> totals(study.samples);
    for (std::size_t first = 0; first < study.points; first += per_row) {
      for (std::size_t i = 0; i < totals.size(); ++i)
        totals[i] += other_.at(first + point, i) - base_.at(first + base_point, i);
    }
    const Interval total = mean_over_samples(totals, cluster_, even_);
    if (!is_probability_ || total.low < total.high) return total;
  }
  std::vector<Interval> by_row;
  for (std::size_t first = 0; first < study.points; first += per_row)
    by_row.push_back(difference(first + base_point, first + point));
  return sum_of_rows(study, by_row);
}

Interval Comparison::over_samples(std::size_t base_point, std::size_t point) {
  std::vector<double> differences(base_.count(base_point));
  for (std::size_t i = 0; i < differences.size(); ++i)
    differences[i] = other_.at(point, i) - base_.at(base_point, i);
  return mean_over_samples(differences, cluster_, even_);
}

Interval Comparison::over_runs(std::size_t base_point, std::size_t point) {
  return paired_difference(
      base_.count(base_point), [&](std::uint64_t run) { return base_.at(base_point, run); },
      other_.count(point), [&](std::uint64_t run) { return other_.at(point, run); },
      is_probability_);
}

std::vector<Interval> differences_from_first(const StoredStudy& study, std::size_t outcome) {
  Comparison comparison(study, study, study.outcome_names[outcome]);
  std::vector<Interval> all(study.points);
  for (std::size_t point = 0; point < study.points; ++point) {
    const std::size_t reference = study.layout.reference_of(point);
    if (reference != point) all[point] = comparison.difference(reference, point);
  }
  return all;
}

}  // namespace fadeout

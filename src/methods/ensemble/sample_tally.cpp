#include "methods/ensemble/sample_tally.hpp"

#include <algorithm>

namespace fadeout {
namespace {

constexpr std::size_t sums_per_sample = 2 * outcomes::count;

}  // namespace

void OutcomeColumns::assign(std::span<const Outcome> runs, int last_day) {
  for (std::vector<double>& column : columns_) column.resize(runs.size());
  fadeout_days_.resize(runs.size());
  for (std::size_t i = 0; i < runs.size(); ++i) {
    const bool faded = runs[i].fadeout_day != never;
    fadeout_days_[i] = runs[i].fadeout_day;
    columns_[outcomes::fadeout_probability][i] = faded ? 1 : 0;
    columns_[outcomes::fadeout_time][i] = faded ? runs[i].fadeout_day : last_day;
    columns_[outcomes::final_prevalence][i] = runs[i].final_prevalence;
    columns_[outcomes::peak_prevalence][i] = runs[i].peak_prevalence;
    columns_[outcomes::new_cases][i] = runs[i].new_cases;
  }
}

void OutcomeColumns::write_moments(ByteWriter& out, const Scales& scales,
                                   std::size_t replicates) const {
  std::vector<UInt128> sums;
  for (std::size_t first = 0; first < fadeout_days_.size(); first += replicates) {
    for (std::size_t outcome = 0; outcome < outcomes::count; ++outcome) {
      const Moments own =
          scales.outcome[outcome].moments(column(outcome).subspan(first, replicates));
      sums.insert(sums.end(), {own.sum, own.squares});
    }
  }
  out.put_sums(sums);
}

void OutcomeColumns::write_runs(ByteWriter& out, const Scales& scales) const {
  out.put_all(fadeout_days());
  out.put_fractions(columns_[outcomes::final_prevalence], scales.denominator);
  out.put_fractions(columns_[outcomes::peak_prevalence], scales.denominator);
  out.put_fractions(columns_[outcomes::new_cases], 1);
}

void OutcomeColumns::read_runs(ByteReader& in, const Scales& scales, std::size_t count) {
  for (std::vector<double>& column : columns_) column.resize(count);
  fadeout_days_.resize(count);
  in.get_all(std::span(fadeout_days_));
  in.get_fractions(columns_[outcomes::final_prevalence], scales.denominator);
  in.get_fractions(columns_[outcomes::peak_prevalence], scales.denominator);
  in.get_fractions(columns_[outcomes::new_cases], 1);
}

SampleTally::SampleTally(const Experiment& experiment, std::size_t point)
    : experiment_(experiment), scales_(experiment.scales(point)) {
  if (experiment.is_splitting()) {
    estimates_.resize(experiment.design.samples());
  } else {
    sums_.resize(experiment.design.samples() * sums_per_sample);
  }
}

void SampleTally::read(ByteReader& in, const Block& block) {
  const auto [first, count] = block.samples;
  runs_ += count * block.replicates.count;
  if (!experiment_.is_splitting()) {
    return in.add_sums(std::span(sums_).subspan(first * sums_per_sample, count * sums_per_sample));
  }
  for (std::vector<double>& own : std::span(estimates_).subspan(first, count)) {
    own.resize(std::max(own.size(), block.replicates.end()));
    in.get_all(std::span(own).subspan(block.replicates.first, block.replicates.count));
  }
}

Moments SampleTally::moments(std::size_t sample, std::size_t outcome) const {
  const UInt128* own = &sums_[sample * sums_per_sample + 2 * outcome];
  return {own[0], own[1]};
}

bool SampleTally::is_defined(std::size_t outcome) const {
  return experiment_.is_stochastic() || outcome > outcomes::fadeout_time;
}

double SampleTally::mean(std::size_t outcome) const {
  if (!is_defined(outcome)) return unset;
  if (experiment_.is_splitting()) return fadeout().probability.value;
  UInt128 sum = 0;
  for (std::size_t sample = 0; sample < experiment_.design.samples(); ++sample) {
    sum += moments(sample, outcome).sum;
  }
  return scales_.outcome[outcome].mean(sum, runs_);
}

Response SampleTally::response(std::size_t outcome) const {
  const std::size_t samples = experiment_.design.samples();
  const std::uint64_t count = replicates();
  Response response{std::vector(samples, unset), std::vector(samples, unset)};
  if (!is_defined(outcome)) return response;
  if (experiment_.is_splitting()) {
    for (std::size_t sample = 0; sample < samples; ++sample) {
      const RunningMean own = mean_of(estimates_[sample]);
      response.mean[sample] = own.mean();
      response.noise[sample] = own.variance() / own.count();
    }
    return response;
  }
  const FixedPointScale& scale = scales_.outcome[outcome];
  response.resolution = experiment_.is_stochastic() ? 0 : 16 * scale.unit();
  for (std::size_t sample = 0; sample < samples; ++sample) {
    const Moments own = moments(sample, outcome);
    response.mean[sample] = scale.mean(own.sum, count);
    if (count == 1 && experiment_.is_stochastic()) continue;
    response.noise[sample] = scale.variance(own, count) / static_cast<double>(count);
  }
  return response;
}

FadeoutEstimate SampleTally::fadeout() const {
  if (!experiment_.is_stochastic()) return {};
  const std::vector<double> by_sample = response(outcomes::fadeout_probability).mean;
  std::vector<double> by_cluster;
  for (std::size_t first = 0; first < by_sample.size(); first += experiment_.cluster()) {
    by_cluster.push_back(
        mean_of(std::span(by_sample).subspan(first, experiment_.cluster())).mean());
  }
  if (experiment_.is_splitting())
    return {rare_mean(by_cluster.size() > 1 ? by_cluster : estimates_[0])};
  const double trials = effective_trials(by_cluster, static_cast<double>(runs_));
  const auto interval = experiment_.is_sequential() ? modified_wilson : wilson;
  return {interval(mean(outcomes::fadeout_probability), trials), trials};
}

bool SampleTally::is_precise() const {
  return fadeout().probability.half_width() <= experiment_.scenario.estimator.precision;
}

}  // namespace fadeout

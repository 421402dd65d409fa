#include "methods/ensemble/sample_tally.hpp"

#include <algorithm>

#include "parallel/packing.hpp"

namespace fadeout {

void write_moments(ByteWriter& out, const OutputSpec& outputs, const TallyScales& scales,
                   OutcomeTable& table, Range rows, std::size_t replicates) {
  std::vector<UInt128> sums;
  sums.reserve(2 * outputs.outcomes.size() * (rows.count / replicates));
  for (std::size_t first = rows.first; first < rows.end(); first += replicates) {
    for (std::size_t i = 0; i < outputs.outcomes.size(); ++i) {
      const Moments own =
          scales.of(*outputs.outcomes[i]).moments(table.column(i).subspan(first, replicates));
      sums.insert(sums.end(), {own.sum, own.squares});
    }
  }
  out.put_sums(sums);
}

void write_runs(ByteWriter& out, const OutputSpec& outputs, const TallyScales& scales,
                OutcomeTable& table, Range rows) {
  out.put_all(table.fadeout_days().subspan(rows.first, rows.count));
  for (std::size_t i = 0; i < outputs.outcomes.size(); ++i) {
    if (!outputs.is_kept_by_run(i)) continue;
    out.put_fractions(table.column(i).subspan(rows.first, rows.count),
                      scales.denominator_of(*outputs.outcomes[i]));
  }
}

void read_runs(ByteReader& in, const OutputSpec& outputs, const TallyScales& scales,
               OutcomeTable& table) {
  in.get_all(table.fadeout_days());
  for (std::size_t i = 0; i < outputs.outcomes.size(); ++i) {
    if (!outputs.is_kept_by_run(i)) continue;
    in.get_fractions(table.column(i), scales.denominator_of(*outputs.outcomes[i]));
  }
}

double resolution_of(const Experiment& experiment, std::size_t point, std::size_t outcome) {
  const Quantities& outcomes = experiment.outputs.outcomes;
  if (experiment.is_stochastic() || outcome >= outcomes.size()) return 0;
  return 16 * experiment.scales(point).of(*outcomes[outcome]).unit();
}

Response response_of(std::span<const UInt128> sums, std::size_t stride,
                     const FixedPointScale& scale, std::uint64_t replicates, bool is_stochastic) {
  Response response;
  for (std::size_t at = 0; at < sums.size(); at += stride) {
    const Moments own{sums[at], sums[at + 1]};
    response.mean.push_back(scale.mean(own.sum, replicates));
    response.noise.push_back(replicates == 1 && is_stochastic
                                 ? unset
                                 : scale.variance(own, replicates) /
                                       static_cast<double>(replicates));
  }
  return response;
}

SampleTally::SampleTally(const Experiment& experiment, std::size_t point)
    : experiment_(experiment),
      point_(point),
      scales_(experiment.scales(point)),
      sums_per_sample_(2 * experiment.outputs.outcomes.size()),
      rates_per_sample_(experiment.sends_place_rates() ? 2 * experiment.scenario.places.size() : 0),
      baselines_(experiment.sends_baselines() ? experiment.design.samples() : 0),
      place_rates_(rates_per_sample_ * experiment.design.samples()),
      fits_(experiment.fit_size() * experiment.design.samples()) {
  if (experiment.is_splitting()) estimates_.resize(experiment.design.samples());
  if (experiment.tallies_runs()) sums_.resize(experiment.design.samples() * sums_per_sample_);
}

void SampleTally::write(ByteWriter& out, Form form) const {
  for (const std::vector<double>& own : estimates_) out.put_all(std::span(own));
  if (experiment_.tallies_runs())
    form == Form::plain ? out.put_sums(sums_) : pack_sums(out, sums_, sums_per_sample_);
  out.put_all(std::span(baselines_));
  out.put_all(std::span(place_rates_));
  out.put_all(std::span(fits_));
}

void SampleTally::read(ByteReader& in, const Patch& patch, Form form) {
  ByteReader::expect(experiment_.all_runs().holds(patch));
  const auto [first, count] = patch.samples;
  runs_ += patch.runs();
  if (experiment_.is_splitting()) {
    for (std::vector<double>& own : std::span(estimates_).subspan(first, count)) {
      own.resize(std::max(own.size(), patch.replicates.end()));
      in.get_all(std::span(own).subspan(patch.replicates.first, patch.replicates.count));
    }
  }
  if (experiment_.tallies_runs()) {
    const std::span own =
        std::span(sums_).subspan(first * sums_per_sample_, count * sums_per_sample_);
    form == Form::plain ? in.add_sums(own) : add_packed_sums(in, own, sums_per_sample_);
  }
  if (!baselines_.empty()) in.get_all(std::span(baselines_).subspan(first, count));
  if (!place_rates_.empty())
    in.get_all(
        std::span(place_rates_).subspan(first * rates_per_sample_, count * rates_per_sample_));
  if (const std::size_t size = experiment_.fit_size(); size > 0)
    in.get_all(std::span(fits_).subspan(first * size, count * size));
}

Moments SampleTally::moments(std::size_t sample, std::size_t outcome) const {
  const UInt128* own = &sums_[sample * sums_per_sample_ + 2 * outcome];
  return {own[0], own[1]};
}

FixedPointScale SampleTally::scale(std::size_t outcome) const {
  return scales_.of(*experiment_.outputs.outcomes[outcome]);
}

bool SampleTally::is_defined(std::size_t outcome) const {
  return experiment_.is_stochastic() || !experiment_.outputs.needs_chance(outcome);
}

double SampleTally::mean(std::size_t outcome) const {
  if (!is_defined(outcome)) return unset;
  if (is_split(outcome)) return chance(outcome).probability.value;
  UInt128 sum = 0;
  for (std::size_t sample = 0; sample < experiment_.design.samples(); ++sample) {
    sum += moments(sample, outcome).sum;
  }
  return scale(outcome).mean(sum, tallied_runs());
}

Response SampleTally::response(std::size_t outcome) const {
  const std::size_t samples = experiment_.design.samples();
  Response response{std::vector(samples, unset), std::vector(samples, unset)};
  if (!is_defined(outcome)) return response;
  if (is_split(outcome)) {
    for (std::size_t sample = 0; sample < samples; ++sample) {
      const RunningMean own = mean_of(estimates_[sample]);
      response.mean[sample] = own.mean();
      response.noise[sample] = own.variance() / own.count();
    }
    return response;
  }
  response = response_of(std::span(sums_).subspan(2 * outcome), sums_per_sample_, scale(outcome),
                         tallied_runs() / samples, experiment_.is_stochastic());
  response.resolution = resolution_of(experiment_, point_, outcome);
  return response;
}

ChanceEstimate SampleTally::chance(std::size_t outcome) const {
  if (!experiment_.is_stochastic()) return {};
  const Response shares = response(outcome);
  const std::vector<double>& by_sample = shares.mean;
  std::vector<double> by_cluster;
  for (std::size_t first = 0; first < by_sample.size(); first += experiment_.cluster()) {
    by_cluster.push_back(
        mean_of(std::span(by_sample).subspan(first, experiment_.cluster())).mean());
  }
  if (is_split(outcome)) return {rare_mean(by_cluster.size() > 1 ? by_cluster : estimates_[0])};
  double trials = effective_trials(by_cluster, static_cast<double>(tallied_runs()));
  const double binomial = mean(outcome) * (1 - mean(outcome));
  if (const auto& even = experiment_.stratified_error(); even && binomial > 0) {
    const double noise = mean_of(shares.noise).mean();
    if (const auto error = even->of(by_sample, is_set(noise) ? noise : 0)) {
      // Even a sharp threshold in one key leaves one of the samples in doubt.
      const double least = 0.5 / static_cast<double>(by_cluster.size());
      const double half = noise > 0 ? error->half_width() : std::max(error->half_width(), least);
      trials = binomial * (normal_975 / half) * (normal_975 / half);
    }
  }
  const auto interval = experiment_.is_sequential() ? modified_wilson : wilson;
  return {interval(mean(outcome), trials), trials};
}

bool SampleTally::is_precise() const {
  return std::ranges::all_of(experiment_.precise_outcomes(), [&](std::size_t outcome) {
    return chance(outcome).probability.half_width() <= experiment_.scenario.estimator.precision;
  });
}

}  // namespace fadeout

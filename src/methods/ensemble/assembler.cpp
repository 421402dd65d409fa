#include "methods/ensemble/assembler.hpp"

#include <algorithm>

namespace fadeout {

Assembler::Assembler(const Experiment& experiment, std::uint64_t max_replicates, Hdf5Writer& file,
                     const StopSource& stop)
    : experiment_(experiment),
      file_(file),
      stop_(stop),
      catalogue_(file, experiment, max_replicates),
      series_(experiment) {}

void Assembler::add(const Block& block, std::span<const std::byte> result) {
  ByteReader::expect(block.points.end() <= experiment_.design.points() &&
                     block.samples.end() <= experiment_.design.samples() &&
                     block.replicates.end() <= catalogue_.replicates);
  ByteReader in(result);
  for (std::size_t point = block.points.first; point < block.points.end(); ++point) {
    if (!samples_ || point != point_) turn_to(point);
    samples_.value().read(in, block);
    if (experiment_.keeps_replicates()) write_runs(in, block);
    if (!experiment_.is_splitting()) series_.read(in, block);
  }
  ByteReader::expect(in.rest().empty());
}

void Assembler::finish() {
  ByteReader::expect(samples_ && point_ + 1 == experiment_.design.points());
  write_point(samples_.value());
}

void Assembler::turn_to(std::size_t point) {
  ByteReader::expect(point == (samples_ ? point_ + 1 : 0));
  if (samples_) write_point(*samples_);
  point_ = point;
  samples_.emplace(experiment_, point);
  series_.reset(point, {{point, 1}, {0, experiment_.design.samples()}, {0, catalogue_.replicates}});
}

void Assembler::write_runs(ByteReader& in, const Block& block) {
  const std::uint64_t runs = block.samples.count * block.replicates.count;
  columns_.read_runs(in, experiment_.scales(point_), runs);
  // Whole samples lie next to each other in the file.
  const std::uint64_t stretch =
      block.replicates.count == catalogue_.replicates ? runs : block.replicates.count;
  std::uint64_t at =
      (point_ * experiment_.design.samples() + block.samples.first) * catalogue_.replicates +
      block.replicates.first;
  for (std::uint64_t first = 0; first < runs; first += stretch, at += catalogue_.replicates) {
    const auto part = [&](auto column) { return column.subspan(first, stretch); };
    file_.write(catalogue_.fadeout_day, at, part(columns_.fadeout_days()));
    file_.write(catalogue_.new_cases, at, part(columns_.column(outcomes::new_cases)));
    file_.write(catalogue_.final_prevalence, at, part(columns_.column(outcomes::final_prevalence)));
    file_.write(catalogue_.peak_prevalence, at, part(columns_.column(outcomes::peak_prevalence)));
  }
}

void Assembler::mark_not_run(std::uint64_t replicates) {
  constexpr std::uint64_t piece = 1 << 16;
  const std::size_t samples = experiment_.design.samples();
  const std::vector reals(std::min(piece, catalogue_.replicates - replicates), unset);
  const std::vector days(reals.size(), not_run);
  for (std::size_t sample = 0; sample < samples; ++sample) {
    for (std::uint64_t first = replicates; first < catalogue_.replicates; first += piece) {
      stop_.poll();
      const std::uint64_t at = (point_ * samples + sample) * catalogue_.replicates + first;
      const std::uint64_t count = std::min(piece, catalogue_.replicates - first);
      file_.write(catalogue_.fadeout_day, at, std::span(days).first(count));
      for (const Catalogue::Id id :
           {catalogue_.new_cases, catalogue_.final_prevalence, catalogue_.peak_prevalence}) {
        file_.write(id, at, std::span(reals).first(count));
      }
    }
  }
}

void Assembler::write_intervals(const IntervalIds& ids, std::uint64_t first,
                                std::span<const Interval> intervals) {
  for (const Interval& interval : intervals) {
    file_.write(ids[0], first, interval.value);
    file_.write(ids[1], first, interval.low);
    file_.write(ids[2], first++, interval.high);
  }
}

void Assembler::write_point(const SampleTally& tally) {
  stop_.poll();
  const std::size_t samples = experiment_.design.samples();
  const std::uint64_t replicates = tally.replicates();
  ByteReader::expect(tally.runs() == replicates * samples &&
                     std::ranges::count(experiment_.rounds(), replicates) > 0);

  const FadeoutEstimate fadeout = tally.fadeout();
  write_intervals(catalogue_.fadeout_probability, point_, {&fadeout.probability, 1});
  const std::uint64_t particles =
      experiment_.is_splitting() ? experiment_.scenario.estimator.particles : 1;
  file_.write(catalogue_.replicates_run, point_, static_cast<std::int32_t>(replicates * particles));
  if (experiment_.is_sequential()) {
    file_.write(catalogue_.precision_reached, point_, tally.is_precise() ? 1 : 0);
  }
  for (std::size_t outcome = 0; outcome < catalogue_.outcome_count; ++outcome) {
    file_.write(catalogue_.outcome_mean, point_ * catalogue_.outcome_count + outcome,
                tally.mean(outcome));
    if (!catalogue_.indices.empty()) write_indices(tally, outcome);
  }
  if (experiment_.is_splitting()) {
    for (std::size_t sample = 0; sample < samples; ++sample) {
      row_.assign(catalogue_.replicates, unset);
      std::ranges::copy(tally.estimates(sample), row_.begin());
      file_.write(catalogue_.splitting_estimate, (point_ * samples + sample) * row_.size(), row_);
    }
    return;
  }
  file_.write(catalogue_.effective_runs, point_, fadeout.effective_runs);
  file_.write(catalogue_.fadeout_day_median, point_, series_.median_fadeout_day());
  if (experiment_.keeps_replicates()) mark_not_run(replicates);
  write_series(tally.runs());
}

void Assembler::write_series(std::uint64_t runs) {
  const OutputSpec& outputs = experiment_.outputs;
  const std::size_t slots = outputs.days.size();
  const auto put = [&](Catalogue::Id id, std::span<const double> values) {
    if (!values.empty()) file_.write(id, point_ * values.size(), values);
  };
  row_.resize(slots);
  series_.faded(runs, row_);
  put(catalogue_.fadeout_by_day, row_);
  for (std::size_t channel = 0; channel < catalogue_.channel_means.size(); ++channel) {
    series_.mean(channel, runs, row_);
    put(catalogue_.channel_means[channel], row_);
  }
  series_.deviation(runs, row_);
  put(catalogue_.prevalence_sd, row_);
  put(catalogue_.prevalence_trajectory, series_.trajectories());

  row_.resize(outputs.ages.size() * slots);
  for (std::size_t group = 0; group < outputs.ages.size(); ++group) {
    series_.age_mean(group, runs, std::span(row_).subspan(group * slots, slots));
  }
  put(catalogue_.prevalence_by_age, row_);

  row_.resize(experiment_.scenario.output.quantiles.size() * slots);
  series_.quantiles(runs, row_);
  put(catalogue_.prevalence_quantile, row_);
}

void Assembler::write_indices(const SampleTally& tally, std::size_t outcome) {
  const Design& design = experiment_.design;
  const Method method = experiment_.scenario.uncertainty.method;
  const std::size_t factors = design.draws().size();
  const std::uint64_t row = point_ * catalogue_.outcome_count + outcome;
  const Response response = tally.response(outcome);
  file_.write(catalogue_.sample_mean, row * design.samples(), response.mean);
  file_.write(catalogue_.sample_noise, row * design.samples(), response.noise);

  Diagnosis diagnosis = diagnose(response, experiment_.cluster());
  if (diagnosis.has_indices() && design.samples() < factors + 3)
    diagnosis.verdict = Verdict::too_few;
  file_.write(catalogue_.noise_share, row, diagnosis.noise_share);
  file_.write(catalogue_.index_verdict, row, static_cast<std::int32_t>(diagnosis.verdict));

  const Resampling resampling{experiment_.scenario.seed, [this] { stop_.poll(); }};
  std::vector<Interval> indices(catalogue_.indices.size() * factors);
  if (diagnosis.has_indices()) {
    indices = method == Method::sobol ? sobol_indices(response, factors, resampling)
              : method == Method::morris
                  ? morris_indices(response, design.trajectories(), resampling)
                  : rank_correlations(response, design.draws(), resampling);
  }
  for (std::size_t kind = 0; kind < catalogue_.indices.size(); ++kind) {
    write_intervals(catalogue_.indices[kind], row * factors,
                    std::span(indices).subspan(kind * factors, factors));
  }
}

}  // namespace fadeout

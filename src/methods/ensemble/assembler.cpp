#include "methods/ensemble/assembler.hpp"

#include <algorithm>

namespace fadeout {

Assembler::Assembler(const Experiment& experiment, std::uint64_t max_replicates, ResultSink& sink,
                     const StopSource& stop)
    : experiment_(experiment),
      sink_(sink),
      stop_(stop),
      catalogue_(sink,
                 {experiment.scenario, experiment.design, experiment.outputs, max_replicates,
                  experiment.kept(), experiment.keeps_replicates(), experiment.is_sequential()}),
      series_(experiment),
      runs_(experiment.outputs) {}

void Assembler::add(const Block& block, std::span<const std::byte> result) {
  ByteReader::expect(block.points.end() <= experiment_.design.points() &&
                     block.samples.end() <= experiment_.design.samples() &&
                     block.replicates.end() <= catalogue_.replicates);
  ByteReader in(result);
  for (std::size_t point = block.points.first; point < block.points.end(); ++point) {
    if (!samples_ || point != point_) start_point(point);
    samples_.value().read(in, block);
    if (experiment_.keeps_replicates()) store_runs(in, block);
    if (!experiment_.is_splitting()) series_.read(in, block);
  }
  warnings_.read(in, experiment_.design);
}

std::vector<std::string> Assembler::finish() {
  ByteReader::expect(samples_ && point_ + 1 == experiment_.design.points());
  write_point(samples_.value());
  return warnings_.texts(experiment_.design);
}

void Assembler::start_point(std::size_t point) {
  ByteReader::expect(point == (samples_ ? point_ + 1 : 0));
  if (samples_) write_point(*samples_);
  point_ = point;
  samples_.emplace(experiment_, point);
  series_.reset(point, {{point, 1}, {0, experiment_.design.samples()}, {0, catalogue_.replicates}});
}

void Assembler::store_runs(ByteReader& in, const Block& block) {
  const std::uint64_t runs = block.samples.count * block.replicates.count;
  runs_.resize(runs);
  read_runs(in, experiment_.outputs, experiment_.scales(point_), runs_);
  // If the block has all the replicates of its samples, they are contiguous in the file.
  const std::uint64_t stretch =
      block.replicates.count == catalogue_.replicates ? runs : block.replicates.count;
  std::uint64_t at =
      (point_ * experiment_.design.samples() + block.samples.first) * catalogue_.replicates +
      block.replicates.first;
  for (std::uint64_t first = 0; first < runs; first += stretch, at += catalogue_.replicates) {
    const auto part = [&](auto column) { return column.subspan(first, stretch); };
    sink_.write(catalogue_.fadeout_day, at, part(runs_.fadeout_days()));
    for (const auto& [outcome, id] : catalogue_.by_run)
      sink_.write(id, at, part(runs_.column(outcome)));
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
      sink_.write(catalogue_.fadeout_day, at, std::span(days).first(count));
      for (const auto& [outcome, id] : catalogue_.by_run) {
        sink_.write(id, at, std::span(reals).first(count));
      }
    }
  }
}

void Assembler::write_intervals(const IntervalIds& ids, std::uint64_t first,
                                std::span<const Interval> intervals) {
  for (const Interval& interval : intervals) {
    sink_.write(ids[0], first, interval.value);
    sink_.write(ids[1], first, interval.low);
    sink_.write(ids[2], first++, interval.high);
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
  sink_.write(catalogue_.replicates_run, point_, static_cast<std::int32_t>(replicates * particles));
  if (experiment_.is_sequential()) {
    sink_.write(catalogue_.precision_reached, point_, tally.is_precise() ? 1 : 0);
  }
  for (std::size_t outcome = 0; outcome < catalogue_.outcome_count; ++outcome) {
    sink_.write(catalogue_.outcome_mean, point_ * catalogue_.outcome_count + outcome,
                tally.mean(outcome));
    if (!catalogue_.indices.empty()) write_indices(tally, outcome);
  }
  if (experiment_.is_splitting()) {
    for (std::size_t sample = 0; sample < samples; ++sample) {
      row_.assign(catalogue_.replicates, unset);
      std::ranges::copy(tally.estimates(sample), row_.begin());
      sink_.write(catalogue_.splitting_estimate, (point_ * samples + sample) * row_.size(), row_);
    }
    return;
  }
  sink_.write(catalogue_.effective_runs, point_, fadeout.effective_runs);
  sink_.write(catalogue_.fadeout_day_median, point_, series_.median_fadeout_day());
  if (experiment_.keeps_replicates()) mark_not_run(replicates);
  write_series(tally.runs());
}

void Assembler::write_series(std::uint64_t runs) {
  const OutputSpec& outputs = experiment_.outputs;
  const std::size_t slots = outputs.days.size();
  const auto put = [&](Catalogue::Id id, std::span<const double> values) {
    if (!values.empty()) sink_.write(id, point_ * values.size(), values);
  };
  row_.resize(slots);
  series_.faded(runs, row_);
  put(catalogue_.fadeout_by_day, row_);
  series_.deviation(runs, row_);
  put(catalogue_.prevalence_sd, row_);
  put(catalogue_.prevalence_trajectory, series_.trajectories());

  for (const auto& [series, id] : catalogue_.series) {
    row_.resize((series.quantity->by == Breakdown::age ? outputs.ages.size() : 1) * slots);
    series_.mean(series, runs, row_);
    put(id, row_);
  }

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
  sink_.write(catalogue_.sample_mean, row * design.samples(), response.mean);
  sink_.write(catalogue_.sample_noise, row * design.samples(), response.noise);

  Diagnosis diagnosis = diagnose(response, experiment_.cluster());
  if (diagnosis.has_indices() && design.samples() < factors + 3)
    diagnosis.verdict = Verdict::too_few;
  sink_.write(catalogue_.noise_share, row, diagnosis.noise_share);
  sink_.write(catalogue_.index_verdict, row, static_cast<std::int32_t>(diagnosis.verdict));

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

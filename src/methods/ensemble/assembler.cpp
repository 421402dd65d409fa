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
      runs_(experiment.outputs),
      averted_(experiment) {}

void Assembler::add(const Block& block, std::span<const std::byte> result) {
  ByteReader::expect(block.points.end() <= experiment_.design.points() &&
                     block.samples.end() <= experiment_.design.samples() &&
                     block.replicates.end() <= catalogue_.replicates);
  ByteReader in(result);
  while (!open_.empty() && point_ < block.points.first) close_first();
  for (std::size_t point = block.points.first; point < block.points.end(); ++point) {
    OpenPoint& own = open(point);
    own.samples.read(in, block);
    if (experiment_.sends_runs()) store_runs(in, block, point, own);
    if (!experiment_.is_splitting()) own.series->read(in, block);
    if (point == point_ && own.samples.runs() == experiment_.max_runs_per_point()) close_first();
  }
  warnings_.read(in, experiment_.design);
}

std::vector<std::string> Assembler::finish() {
  while (!open_.empty()) close_first();
  ByteReader::expect(point_ == experiment_.design.points());
  return warnings_.texts(experiment_.design);
}

Assembler::OpenPoint& Assembler::open(std::size_t point) {
  ByteReader::expect(point >= point_ && point <= point_ + open_.size());
  if (point < point_ + open_.size()) return open_[point - point_];
  if (!spare_series_) spare_series_ = std::make_unique<SeriesTally>(experiment_);
  spare_series_->reset(point,
                       {{point, 1}, {0, experiment_.design.samples()}, {0, catalogue_.replicates}});
  return open_.emplace_back(OpenPoint{{experiment_, point}, std::move(spare_series_)});
}

void Assembler::close_first() {
  write_point(open_.front().samples);
  spare_series_ = std::move(open_.front().series);
  open_.pop_front();
  ++point_;
}

void Assembler::store_runs(ByteReader& in, const Block& block, std::size_t point, OpenPoint& own) {
  const std::uint64_t runs = block.samples.count * block.replicates.count;
  runs_.resize(runs);
  read_runs(in, experiment_.outputs, experiment_.scales(point), runs_);
  if (experiment_.compares_strategies() && experiment_.design.samples() == 1) {
    own.cases.resize(std::max(own.cases.size(), block.replicates.end()));
    std::ranges::copy(runs_.column(experiment_.outputs.averted_outcome()),
                      &own.cases[block.replicates.first]);
  }
  if (!experiment_.keeps_replicates()) return;

  // If the block has all the replicates of its samples, they are contiguous in the file.
  const std::uint64_t stretch =
      block.replicates.count == catalogue_.replicates ? runs : block.replicates.count;
  std::uint64_t at =
      (point * experiment_.design.samples() + block.samples.first) * catalogue_.replicates +
      block.replicates.first;
  for (std::uint64_t first = 0; first < runs; first += stretch, at += catalogue_.replicates) {
    const auto part = [&](auto column) { return column.subspan(first, stretch); };
    write_fadeout_days(at, part(runs_.fadeout_days()));
    for (const Catalogue::ByRun& one : catalogue_.by_run)
      write_by_run(one, at, part(runs_.column(one.outcome)));
  }
}

void Assembler::write_fadeout_days(std::uint64_t first, std::span<const std::int32_t> days) {
  sink_.write(catalogue_.fadeout_day, first, days);
  days_.resize(days.size());
  std::ranges::transform(days, days_.begin(), [](std::int32_t day) {
    return day >= 0 ? static_cast<float>(day) : std::numeric_limits<float>::quiet_NaN();
  });
  sink_.write(catalogue_.day_faded_out, first, days_);
}

void Assembler::write_by_run(const Catalogue::ByRun& data_set, std::uint64_t first,
                             std::span<const double> values) {
  if (!data_set.is_flag) return sink_.write(data_set.id, first, values);
  flags_.resize(values.size());
  std::ranges::transform(values, flags_.begin(), [](double value) {
    return is_set(value) ? static_cast<std::int32_t>(value) : not_run;
  });
  sink_.write(data_set.id, first, flags_);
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
      write_fadeout_days(at, std::span(days).first(count));
      for (const Catalogue::ByRun& one : catalogue_.by_run)
        write_by_run(one, at, std::span(reals).first(count));
    }
  }
}

void Assembler::write_point(const SampleTally& tally) {
  stop_.poll();
  const std::size_t samples = experiment_.design.samples();
  const std::uint64_t replicates = tally.replicates();
  ByteReader::expect(tally.runs() == replicates * samples &&
                     std::ranges::count(experiment_.waves(), replicates) > 0);

  const ChanceEstimate fadeout = tally.chance(0);
  write_intervals(sink_, catalogue_.fadeout_probability, point_, {&fadeout.probability, 1});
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
  if (experiment_.sends_baselines()) write_baselines(tally);
  if (experiment_.is_splitting()) {
    for (std::size_t sample = 0; sample < samples; ++sample) {
      row_.assign(catalogue_.replicates, unset);
      std::ranges::copy(tally.estimates(sample), row_.begin());
      sink_.write(catalogue_.splitting_estimate, (point_ * samples + sample) * row_.size(), row_);
    }
    return;
  }
  sink_.write(catalogue_.effective_runs, point_, fadeout.effective_runs);
  sink_.write(catalogue_.fadeout_day_median, point_, open_.front().series->median_fadeout_day());
  if (experiment_.keeps_replicates()) mark_not_run(replicates);
  write_programme(tally);
  write_series(tally.runs());
  if (!experiment_.scenario.places.empty()) write_places(tally.runs());
}

void Assembler::write_baselines(const SampleTally& tally) {
  RunningMean prevalence;
  row_.clear();
  for (const Baseline& one : tally.baselines()) {
    prevalence.add(one.prevalence);
    row_.push_back(one.transmission_factor);
  }
  const auto of_runs =
      experiment_.is_splitting()
          ? std::nullopt
          : experiment_.outputs.outcome_named(quantities::starting_prevalence.name);
  sink_.write(catalogue_.baseline_prevalence, point_,
              of_runs ? tally.mean(*of_runs) : prevalence.mean());
  if (experiment_.scenario.calibrates())
    sink_.write(catalogue_.transmission_factor, point_ * row_.size(), row_);
  const std::size_t places = experiment_.scenario.places.size();
  for (std::size_t sample = 0; experiment_.sends_place_rates() && sample < row_.size(); ++sample) {
    const std::uint64_t first = (point_ * row_.size() + sample) * places;
    sink_.write(catalogue_.places.transmission_factor, first,
                tally.place_rates(sample).first(places));
    sink_.write(catalogue_.places.reproduction_rate, first, tally.place_rates(sample).last(places));
  }
}

void Assembler::write_programme(const SampleTally& tally) {
  for (const auto& [outcome, ids] : catalogue_.chances) {
    const Interval chance = tally.chance(outcome).probability;
    write_intervals(sink_, ids, point_, {&chance, 1});
  }
  for (const auto& [outcome, id] : catalogue_.means)
    sink_.write(id, point_, outcome ? tally.mean(*outcome) : 0.0);
  if (!experiment_.compares_strategies()) return;
  const Interval averted =
      averted_.at(point_, experiment_.design.samples() > 1
                              ? tally.response(experiment_.outputs.averted_outcome()).mean
                              : std::move(open_.front().cases));
  write_intervals(sink_, catalogue_.cases_averted, point_, {&averted, 1});
}

void Assembler::write_places(std::uint64_t runs) {
  const PlaceTally& tally = open_.front().series->places();
  const std::size_t places = experiment_.scenario.places.size();
  const std::size_t samples = experiment_.design.samples();
  for (std::size_t place = 0; place < places; ++place) {
    row_ = tally.prevalence_by_day(place, runs);
    sink_.write(catalogue_.places.prevalence, (point_ * places + place) * row_.size(), row_);
  }
  // The runs of one sample are not independent, so with uncertainty only the samples count.
  const auto trials = static_cast<double>(samples > 1 ? samples / experiment_.cluster() : runs);
  for (std::size_t outcome = 0; outcome < place_outcomes.size(); ++outcome) {
    const IntervalIds& ids = catalogue_.places.outcomes[outcome];
    row_ = tally.outcome_by_place(outcome, runs);
    if (place_outcomes[outcome].quantity->scale != Scale::probability) {
      sink_.write(ids[0], point_ * places, row_);
      continue;
    }
    std::vector<Interval> chances(places);
    for (std::size_t place = 0; experiment_.is_stochastic() && place < places; ++place)
      chances[place] = wilson(row_[place], trials);
    write_intervals(sink_, ids, point_ * places, chances);
  }
}

void Assembler::write_series(std::uint64_t runs) {
  SeriesTally& tally = *open_.front().series;
  const OutputSpec& outputs = experiment_.outputs;
  const std::size_t snapshots = outputs.days.size();
  const auto put = [&](Catalogue::Id id, std::span<const double> values) {
    if (!values.empty()) sink_.write(id, point_ * values.size(), values);
  };
  row_.resize(snapshots);
  tally.faded(runs, row_);
  put(catalogue_.fadeout_by_day, row_);
  tally.deviation(runs, row_);
  put(catalogue_.prevalence_sd, row_);
  put(catalogue_.prevalence_trajectory, tally.trajectories());

  for (const auto& [series, id] : catalogue_.series) {
    row_.resize((series.quantity->by == Breakdown::age ? outputs.ages.size() : 1) * snapshots);
    tally.mean(series, runs, row_);
    put(id, row_);
  }

  row_.resize(experiment_.scenario.output.quantiles.size() * snapshots);
  tally.quantiles(runs, row_);
  put(catalogue_.prevalence_quantile, row_);
}

void Assembler::write_indices(const SampleTally& tally, std::size_t outcome) {
  const Design& design = experiment_.design;
  const Sampling sampling = experiment_.scenario.uncertainty.sampling;
  const std::size_t keys = design.draws().size();
  const std::uint64_t row = point_ * catalogue_.outcome_count + outcome;
  const Response response = tally.response(outcome);
  sink_.write(catalogue_.sample_mean, row * design.samples(), response.mean);
  sink_.write(catalogue_.sample_noise, row * design.samples(), response.noise);

  Diagnosis diagnosis = diagnose(response, experiment_.cluster());
  if (diagnosis.has_indices() && design.samples() < keys + 3) diagnosis.verdict = Verdict::too_few;
  sink_.write(catalogue_.noise_share, row, diagnosis.noise_share);
  sink_.write(catalogue_.index_verdict, row, static_cast<std::int32_t>(diagnosis.verdict));

  const Resampling resampling{experiment_.scenario.seed, [this] { stop_.poll(); }};
  std::vector<Interval> indices(catalogue_.indices.size() * keys);
  if (outcome > 0 && response.mean == fadeout_response_.mean &&
      response.noise == fadeout_response_.noise) {
    // Without importation, being free at the end is the same as having faded out.
    indices = fadeout_indices_;
  } else if (diagnosis.has_indices()) {
    indices = sampling == Sampling::sobol ? sobol_indices(response, keys, resampling)
              : sampling == Sampling::morris
                  ? morris_indices(response, design.trajectories(), resampling)
                  : rank_correlations(response, design.draws(), resampling);
  }
  if (outcome == 0) std::tie(fadeout_response_, fadeout_indices_) = std::tie(response, indices);
  for (std::size_t kind = 0; kind < catalogue_.indices.size(); ++kind) {
    write_intervals(sink_, catalogue_.indices[kind], row * keys,
                    std::span(indices).subspan(kind * keys, keys));
  }
}

}  // namespace fadeout

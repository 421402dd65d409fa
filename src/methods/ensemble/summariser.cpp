#include "methods/ensemble/summariser.hpp"

#include "methods/calibration/search.hpp"

#include <algorithm>

namespace fadeout {

Summariser::Summariser(const Experiment& experiment)
    : experiment_(experiment),
      sink_(experiment),
      catalogue_(sink_.catalogue()),
      series_(experiment) {}

PointTally& Summariser::open(std::size_t point) {
  point_ = point;
  return tally_.emplace(experiment_, point, series_);
}

void Summariser::close(RecordWriter& out) {
  const SampleTally& samples = tally_.value().samples;
  ByteReader::expect(samples.runs() == samples.replicates() * experiment_.design.samples() &&
                     std::ranges::count(experiment_.waves(), samples.replicates()) > 0);
  RecordName name = keep();
  name.is_precise = experiment_.is_sequential() && samples.is_precise();
  const std::span<const std::byte> data_sets = sink_.clear();
  write_point(samples);
  if (experiment_.scenario.has_burden()) write_burden(tally_.value());
  out.add(name.packed(), [&](ByteWriter& record) {
    record.put(SummaryView::Layout{sink_.bytes_of("prevalence_trajectory"), data_sets.size()});
    record.put_all(data_sets);
    record.put_all(std::span(kept_));
  });
}

// The kept part may take as much room as the point's data sets do. If every trajectory would take
// more, it has their tally instead, and if that would too, it has none.
RecordName Summariser::keep() {
  const PointTally& whole = tally_.value();
  const std::uint64_t key = key_of_point(experiment_, point_);
  const std::uint64_t room =
      std::max<std::uint64_t>(sink_.size_in_result(whole.samples.replicates()), 1024);
  ByteWriter out(kept_);
  const auto fits = [&](const PointTally& tally, bool with_tally) {
    kept_.clear();
    tally.write_kept(out, with_tally);
    return kept_.size() <= room;
  };
  // The rows that `evaluate` runs are never extended.
  const bool is_wanted = !experiment_.scenario.districts.are_trials;
  if (is_wanted && fits(whole, true)) return whole.head().name(Content::summary, experiment_, key);
  if (is_wanted && experiment_.holds_every_run() && !experiment_.is_splitting()) {
    Bytes record;
    ByteWriter plain(record);
    whole.write(plain);
    SeriesTally series(experiment_, false);
    PointTally thin(experiment_, point_, series);
    thin.add(Content::tally, record);
    if (fits(thin, true)) return thin.head().name(Content::summary, experiment_, key);
  }
  fits(whole, false);
  return RecordName::of(Content::summary, experiment_, key, whole.head().patch);
}

void Summariser::write_point(const SampleTally& tally) {
  const std::uint64_t replicates = tally.replicates();
  const ChanceEstimate fadeout = tally.chance(0);
  write_intervals(sink_, catalogue_.fadeout_probability, 0, {&fadeout.probability, 1});
  const std::uint64_t particles =
      experiment_.is_splitting() ? experiment_.scenario.estimator.particles : 1;
  sink_.write(catalogue_.replicates_run, 0, static_cast<std::int32_t>(replicates * particles));
  if (experiment_.is_sequential()) {
    sink_.write(catalogue_.precision_reached, 0, tally.is_precise() ? 1 : 0);
  }
  const std::size_t first_gain = catalogue_.outcome_count - experiment_.outputs.gains.size();
  for (std::size_t outcome = 0; outcome < first_gain; ++outcome) {
    sink_.write(catalogue_.outcome_mean, outcome, tally.mean(outcome));
    if (!catalogue_.indices.empty()) sink_.write_response(outcome, tally.response(outcome));
  }
  // The gains need another point too, so they are filled in when the result is put together.
  for (std::size_t gain = first_gain;
       !catalogue_.indices.empty() && gain < catalogue_.outcome_count; ++gain)
    sink_.write(catalogue_.index_verdict, gain, static_cast<std::int32_t>(Verdict::undefined));
  if (experiment_.sends_baselines()) write_baselines(tally);
  if (!experiment_.is_splitting()) {
    sink_.write(catalogue_.effective_runs, 0, fadeout.effective_runs);
    sink_.write(catalogue_.fadeout_day_median, 0, series_.median_fadeout_day());
  }
  if (!experiment_.tallies_runs()) return;
  write_programme(tally);
  write_series(tally.tallied_runs());
  if (!experiment_.scenario.places.empty()) write_places(tally.tallied_runs());
}

void Summariser::write_fit(const SampleTally& tally) {
  const Catalogue::Fit& ids = catalogue_.fit;
  const std::size_t samples = experiment_.design.samples();
  MeanValues fitted;
  for (std::size_t sample = 0; sample < samples; ++sample) {
    const std::span<const double> own = tally.fit(sample).subspan(1);
    fitted.add(own);
    sink_.write(ids.error, sample, tally.fit(sample)[0]);
    if (samples > 1) sink_.write(ids.by_sample, sample * own.size(), own);
  }
  sink_.write(ids.fitted, 0, fitted.get());
  std::vector<double> values;
  experiment_.design.fill(point_, 0, values);
  std::vector<double> observed(experiment_.fit_size() - 1, unset);
  std::ranges::transform(targets_in(experiment_.scenario, values), observed.begin(),
                         &Target::prevalence);
  sink_.write(ids.observed, 0, observed);
}

void Summariser::write_baselines(const SampleTally& tally) {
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
  sink_.write(catalogue_.baseline_prevalence, 0,
              of_runs ? tally.mean(*of_runs) : prevalence.mean());
  if (experiment_.scenario.calibrates()) sink_.write(catalogue_.transmission_factor, 0, row_);
  if (experiment_.fit_size() > 0) write_fit(tally);
  const std::size_t places = experiment_.scenario.places.size();
  for (std::size_t sample = 0; experiment_.sends_place_rates() && sample < row_.size(); ++sample) {
    const std::uint64_t first = sample * places;
    sink_.write(catalogue_.places.transmission_factor, first,
                tally.place_rates(sample).first(places));
    sink_.write(catalogue_.places.reproduction_rate, first, tally.place_rates(sample).last(places));
  }
}

void Summariser::write_programme(const SampleTally& tally) {
  for (const auto& [outcome, ids] : catalogue_.chances) {
    const Interval chance = tally.chance(outcome).probability;
    write_intervals(sink_, ids, 0, {&chance, 1});
  }
  for (const auto& [outcome, id] : catalogue_.means)
    sink_.write(id, 0, outcome ? tally.mean(*outcome) : 0.0);
}

void Summariser::write_places(std::uint64_t runs) {
  const PlaceTally& tally = series_.places();
  const std::size_t places = experiment_.scenario.places.size();
  const std::size_t samples = experiment_.design.samples();
  for (std::size_t place = 0; place < places; ++place) {
    row_ = tally.prevalence_by_day(place, runs);
    sink_.write(catalogue_.places.prevalence, place * row_.size(), row_);
  }
  // The runs of one sample are not independent, so with uncertainty only the samples count.
  const auto trials = static_cast<double>(samples > 1 ? samples / experiment_.cluster() : runs);
  for (std::size_t outcome = 0; outcome < experiment_.outputs.by_place.size(); ++outcome) {
    const IntervalIds& ids = catalogue_.places.outcomes[outcome];
    row_ = tally.outcome_by_place(outcome, runs);
    if (experiment_.outputs.by_place[outcome].quantity->scale != Scale::probability) {
      sink_.write(ids[0], 0, row_);
      continue;
    }
    std::vector<Interval> chances(places);
    for (std::size_t place = 0; experiment_.is_stochastic() && place < places; ++place)
      chances[place] = wilson(row_[place], trials);
    write_intervals(sink_, ids, 0, chances);
  }
}

void Summariser::write_series(std::uint64_t runs) {
  SeriesTally& tally = series_;
  const OutputSpec& outputs = experiment_.outputs;
  const std::size_t snapshots = outputs.days.size();
  const auto put = [&](Catalogue::Id id, std::span<const double> values) {
    if (!values.empty()) sink_.write(id, 0, values);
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

void Summariser::write_burden(const PointTally& tally) {
  const Catalogue::OfBurden& ids = catalogue_.burden;
  const std::uint64_t replicates = tally.samples.replicates();
  const auto figure_of = [&](const Response& response) {
    Figure figure = experiment_.figure_of(response, replicates);
    if (figure.low < 0) figure.low = 0;
    return figure;
  };
  for (std::size_t outcome = experiment_.outputs.first_total();
       const FigureIds& total : ids.totals) {
    Figure figure = figure_of(tally.samples.response(outcome));
    figure.value = tally.samples.mean(outcome++);
    write_figure(
        sink_, total, 0,
        {{figure.value, std::min(figure.low, figure.value), std::max(figure.high, figure.value)},
         figure.range});
  }
  const BurdenFigures order(experiment_.outputs.ledger);
  std::size_t position = 0;
  for (const FigureIds& kind : ids.by_year) {
    for (std::size_t year = 0; year < order.years; ++year) {
      write_figure(
          sink_, kind, year,
          figure_of(tally.burden.response(position++, replicates, experiment_.is_stochastic())));
    }
  }
  const auto write_means = [&](Catalogue::Id id, std::size_t count) {
    for (std::size_t at = 0; at < count; ++at)
      sink_.write(id, at, tally.burden.mean(position++, replicates));
  };
  for (const Catalogue::Id kind : ids.by_age) write_means(kind, order.years * order.groups);
  write_means(ids.by_item, order.years * order.items);
}

}  // namespace fadeout

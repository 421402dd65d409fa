#include "methods/ensemble/block_runner.hpp"

#include "methods/splitting.hpp"
#include "scenario/places.hpp"

namespace fadeout {

BlockRunner::BlockRunner(const Experiment& experiment, const StopSource& stop, bool pack)
    : experiment_(experiment),
      stop_(stop),
      system_(experiment.make_system()),
      packer_(pack && !experiment.is_splitting() ? system_->packer() : nullptr),
      settings_(experiment, stop),
      outcomes_(experiment.outputs),
      series_(experiment),
      burden_(experiment),
      packed_series_(experiment) {}

void BlockRunner::run(const RunBlock& block, const OnPoint& on_point) {
  block_ = block;
  on_point_ = on_point;
  findings_.assign(block.points.size(), {});
  if (packer_ && packer_->suits(block.patch.replicates.count)) return count_packed();
  if (experiment_.shares_past()) return count_together();
  for (std::size_t position = 0; position < block.points.size(); ++position)
    experiment_.is_splitting() ? split(position) : count(position);
}

Values BlockRunner::settle(std::size_t position, std::size_t sample) {
  stop_.poll();
  const Values values = settings_.at(block_.points[position], sample);
  findings_[position].baselines.push_back(
      {.transmission_factor =
           experiment_.scenario.transmission.get(values, keys::transmission_factor)});
  std::ranges::copy(settings_.latest().fit, std::back_inserter(findings_[position].fits));
  if (experiment_.scenario.has_burden())
    findings_[position].accounts.emplace_back(experiment_.scenario, experiment_.outputs, values);
  return values;
}

StreamKey BlockRunner::prepare(std::size_t position, std::size_t sample) {
  const Values values = settle(position, sample);
  Findings& own = findings_[position];
  for (const std::string& text : system_->prepare(values)) own.warnings.add(text, sample);
  own.baselines.back().prevalence = system_->baseline_prevalence();
  if (experiment_.sends_place_rates()) {
    const Scenario& scenario = experiment_.scenario;
    for (std::size_t place = 0; place < scenario.places.size(); ++place)
      own.place_rates.push_back(
          place_value(scenario, values, place, scenario.transmission.first_slot));
    std::ranges::copy(system_->reproduction_by_place(), std::back_inserter(own.place_rates));
  }
  return {experiment_.seed(block_.points[position]), sample, block_.patch.replicates.first};
}

void BlockRunner::count(std::size_t position) {
  const auto [samples, replicates] = block_.patch;
  outcomes_.reset(block_.patch.runs());
  series_.reset_for_block(block_.points[position], block_.patch);
  for (std::size_t i = 0; i < samples.count; ++i) {
    const StreamKey key = prepare(position, samples.first + i);
    series_.select_sample(key.sample);
    system_->run({key, replicates.count, outcomes_, series_, stop_.flag(), i * replicates.count});
  }
  hand_over(position, 0, series_);
}

void BlockRunner::count_together() {
  const std::size_t points = block_.points.size();
  const auto [samples, replicates] = block_.patch;
  outcomes_.reset(block_.runs());
  while (together_.size() < points) together_.emplace_back(experiment_);
  for (std::size_t position = 0; position < points; ++position)
    together_[position].reset_for_block(block_.points[position], block_.patch);
  for (std::size_t i = 0; i < samples.count; ++i) {
    for (std::size_t position = 0; position < points; ++position) {
      const StreamKey key = prepare(position, samples.first + i);
      together_[position].select_sample(key.sample);
      system_->defer({key, replicates.count, outcomes_, together_[position], stop_.flag(),
                      (position * samples.count + i) * replicates.count});
    }
    system_->run_deferred();
  }
  for (std::size_t position = 0; position < points; ++position)
    hand_over(position, position * block_.patch.runs(), together_[position]);
}

void BlockRunner::count_packed() {
  const std::size_t replicates = block_.patch.replicates.count;
  const auto [first_sample, samples] = block_.patch.samples;
  const std::size_t settings = block_.points.size() * samples;
  outcomes_.reset(block_.runs());
  packed_series_.reset(block_.patch);
  for (std::size_t i = 0, written = 0; i < settings; ++i) {
    const std::size_t point = block_.points[i / samples];
    if (i % samples == 0) packed_series_.open_next(point);
    const StreamKey key{experiment_.seed(point), first_sample + i % samples,
                        block_.patch.replicates.first};
    const Values values = settle(i / samples, key.sample);
    if (!packer_->add(values, {key, i * replicates, replicates}) && i + 1 < settings) continue;
    for (const auto& [first_run, baseline, texts] : packer_->prepare()) {
      const std::size_t setting = first_run / replicates;
      Findings& own = findings_[setting / samples];
      own.baselines[setting % samples].prevalence = baseline;
      for (const std::string& text : texts)
        own.warnings.add(text, first_sample + setting % samples);
    }
    packer_->run(outcomes_, packed_series_, stop_.flag());
    for (; written < (i + 1) / samples; ++written)
      hand_over(written, written * block_.patch.runs(), packed_series_.close_first());
  }
}

void BlockRunner::begin_tally(ByteWriter& out, std::size_t position, const Holding& holding) const {
  out.put(TallyHead{block_.patch, holding});
  findings_[position].warnings.write(out);
}

void BlockRunner::write_baselines(ByteWriter& out, std::size_t position) const {
  if (!experiment_.sends_baselines()) return;
  out.put_all(std::span(findings_[position].baselines));
  out.put_all(std::span(findings_[position].place_rates));
  out.put_all(std::span(findings_[position].fits));
}

void BlockRunner::hand_over(std::size_t position, std::size_t first_row, SeriesTally& series) {
  const std::size_t point = block_.points[position];
  const TallyScales scales = experiment_.scales(point);
  const Range rows{first_row, block_.patch.runs()};
  series.count_fadeouts(outcomes_.fadeout_days().subspan(rows.first, rows.count));
  const auto [samples, replicates] = block_.patch;
  if (experiment_.scenario.has_burden()) burden_.reset(scales, samples);
  for (std::size_t i = 0; const Accounts& own : std::exchange(findings_[position].accounts, {})) {
    burden_.add(samples.first + i, own, outcomes_,
                {first_row + i * replicates.count, replicates.count});
    ++i;
  }
  runs_.clear();
  tally_.clear();
  ByteWriter runs(runs_);
  if (experiment_.sends_runs()) write_runs(runs, experiment_.outputs, scales, outcomes_, rows);
  ByteWriter tally(tally_);
  begin_tally(tally, position, series.holding());
  write_moments(tally, experiment_.outputs, scales, outcomes_, rows, replicates.count);
  write_baselines(tally, position);
  series.write(tally, Form::plain);
  burden_.write(tally, Form::plain);
  on_point_(point, runs_, tally_);
}

// A first generation is so many ordinary runs. Particles record nothing, so the series and the
// other outcomes come from a batch of that size, which adds about a tenth to a repeat's time.
void BlockRunner::split(std::size_t position) {
  const Scenario& scenario = experiment_.scenario;
  const std::size_t point = block_.points[position];
  const auto [samples, repeats] = block_.patch;
  const std::uint64_t each = experiment_.runs_in_replicate();
  const std::uint64_t per_sample = repeats.count * each;
  outcomes_.reset(samples.count * per_sample);
  series_.reset_for_block(point, block_.patch);
  runs_.clear();
  ByteWriter runs(runs_);
  for (std::size_t i = 0; i < samples.count; ++i) {
    StreamKey key = prepare(position, samples.first + i);
    series_.select_sample(key.sample);
    if (each > 0) {
      system_->run({{key.seed, key.sample, repeats.first * each},
                    per_sample,
                    outcomes_,
                    series_,
                    stop_.flag(),
                    i * per_sample});
    }
    for (; key.replicate < repeats.end(); ++key.replicate)
      runs.put(fadeout::split(*system_, key, scenario.estimator.particles, scenario.days, stop_));
  }
  series_.count_fadeouts(outcomes_.fadeout_days());

  tally_.clear();
  ByteWriter tally(tally_);
  begin_tally(tally, position, each > 0 ? series_.holding() : Holding{});
  tally.put_all(std::span(runs_));
  if (each > 0) {
    write_moments(tally, experiment_.outputs, experiment_.scales(point), outcomes_,
                  {0, samples.count * per_sample}, per_sample);
  }
  write_baselines(tally, position);
  if (each > 0) series_.write(tally, Form::plain);
  for (const std::size_t outcome : experiment_.paired_outcomes()) {
    for (std::uint64_t repeat = 0; repeat < block_.patch.runs(); ++repeat)
      runs.put(mean_of(outcomes_.column(outcome).subspan(repeat * each, each)).mean());
  }
  on_point_(point, runs_, tally_);
}

}  // namespace fadeout

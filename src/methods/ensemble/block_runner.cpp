#include "methods/ensemble/block_runner.hpp"

#include <numeric>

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
      burden_(experiment),
      packed_series_(experiment) {}

void BlockRunner::run(const RunBlock& block, const OnPoint& on_point) {
  block_ = block;
  on_point_ = on_point;
  findings_.assign(block.points.size(), {});
  if (packer_ && packer_->suits(block.patch.replicates.count)) return count_packed();
  const std::size_t together = experiment_.shares_past() ? block.points.size() : 1;
  for (std::size_t first = 0; first < block.points.size(); first += together)
    experiment_.is_splitting() ? split({first, together}) : count({first, together});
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
  if (experiment_.is_splitting()) own.values.assign(values.begin(), values.end());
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

void BlockRunner::open(Range positions, std::uint64_t runs_in_replicate) {
  outcomes_.reset(positions.count * block_.patch.runs() * runs_in_replicate);
  while (series_.size() < positions.count) series_.emplace_back(experiment_);
  for (std::size_t i = 0; i < positions.count; ++i)
    series_[i].reset_for_block(block_.points[positions.first + i], block_.patch);
}

void BlockRunner::simulate(Range positions, std::size_t sample, std::uint64_t runs_in_replicate) {
  const auto [samples, replicates] = block_.patch;
  const std::uint64_t runs = replicates.count * runs_in_replicate;
  for (std::size_t i = 0; i < positions.count; ++i) {
    StreamKey key = prepare(positions.first + i, sample);
    key.replicate *= runs_in_replicate;
    series_[i].select_sample(sample);
    if (runs == 0) continue;
    system_->defer({key, runs, outcomes_, series_[i], stop_.flag(),
                    (i * samples.count + sample - samples.first) * runs});
  }
  system_->run_deferred();
}

void BlockRunner::count(Range positions) {
  open(positions, 1);
  const Range samples = block_.patch.samples;
  for (std::size_t sample = samples.first; sample < samples.end(); ++sample)
    simulate(positions, sample, 1);
  for (std::size_t i = 0; i < positions.count; ++i)
    hand_over(positions.first + i, i * block_.patch.runs(), series_[i]);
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
void BlockRunner::split(Range positions) {
  const std::uint64_t each = experiment_.runs_in_replicate();
  open(positions, each);
  const Range samples = block_.patch.samples;
  for (std::size_t sample = samples.first; sample < samples.end(); ++sample) {
    simulate(positions, sample, each);
    std::vector<std::size_t> left(positions.count);
    std::iota(left.begin(), left.end(), positions.first);
    while (!left.empty()) split_alike(left, sample);
  }
  for (std::size_t i = 0; i < positions.count; ++i)
    hand_over_estimates(positions.first + i, i * block_.patch.runs() * each, series_[i]);
}

void BlockRunner::split_alike(std::vector<std::size_t>& left, std::size_t sample) {
  const Scenario& scenario = experiment_.scenario;
  std::vector<std::size_t> alike;
  int end = scenario.days;
  std::erase_if(left, [&](std::size_t position) {
    if (!alike.empty()) {
      const auto past =
          system_->shared_past(findings_[alike[0]].values, findings_[position].values);
      if (!past) return false;
      end = std::min(end, past->end);
    }
    alike.push_back(position);
    return true;
  });
  const Range repeats = block_.patch.replicates;
  for (std::uint64_t repeat = repeats.first; repeat < repeats.end(); ++repeat) {
    ParticlePasts pasts{end};
    for (const std::size_t position : alike) {
      if (experiment_.shares_past()) system_->prepare(findings_[position].values);
      findings_[position].estimates.push_back(fadeout::split(
          *system_, {experiment_.seed(block_.points[position]), sample, repeat},
          scenario.estimator.particles, scenario.days, stop_, alike.size() > 1 ? &pasts : nullptr));
    }
  }
}

void BlockRunner::hand_over_estimates(std::size_t position, std::size_t first_row,
                                      SeriesTally& series) {
  const std::size_t point = block_.points[position];
  const std::uint64_t each = experiment_.runs_in_replicate();
  const Range rows{first_row, block_.patch.runs() * each};
  runs_.clear();
  ByteWriter runs(runs_);
  runs.put_all(std::span(findings_[position].estimates));
  series.count_fadeouts(outcomes_.fadeout_days().subspan(rows.first, rows.count));

  tally_.clear();
  ByteWriter tally(tally_);
  begin_tally(tally, position, each > 0 ? series.holding() : Holding{});
  tally.put_all(std::span(runs_));
  if (each > 0) {
    write_moments(tally, experiment_.outputs, experiment_.scales(point), outcomes_, rows,
                  block_.patch.replicates.count * each);
  }
  write_baselines(tally, position);
  if (each > 0) series.write(tally, Form::plain);
  for (const std::size_t outcome : experiment_.paired_outcomes()) {
    for (std::uint64_t row = rows.first; row < rows.end(); row += each)
      runs.put(mean_of(outcomes_.column(outcome).subspan(row, each)).mean());
  }
  on_point_(point, runs_, tally_);
}

}  // namespace fadeout

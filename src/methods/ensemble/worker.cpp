#include "methods/ensemble/worker.hpp"

#include "methods/splitting.hpp"
#include "scenario/places.hpp"

namespace fadeout {
namespace {

/// Reorders the values of settings from "by sample, then point" to "by point, then sample".
template <class T>
std::vector<T> by_point(const std::vector<T>& values, std::size_t samples, std::size_t points) {
  const std::size_t each = values.size() / (samples * points);
  std::vector<T> sorted;
  for (std::size_t point = 0; point < points; ++point) {
    for (std::size_t sample = 0; sample < samples; ++sample)
      std::ranges::copy(std::span(values).subspan((sample * points + point) * each, each),
                        std::back_inserter(sorted));
  }
  return sorted;
}

/// Writes the first values of a list, and removes them.
template <class T>
void write_first(std::vector<T>& values, std::size_t count, ByteWriter& out) {
  out.put_all(std::span(values).first(count));
  values.erase(values.begin(), values.begin() + static_cast<std::ptrdiff_t>(count));
}

}  // namespace

EnsembleWorker::EnsembleWorker(const Experiment& experiment, const StopSource& stop, bool pack)
    : experiment_(experiment),
      stop_(stop),
      system_(experiment.make_system()),
      packer_(pack && !experiment.is_splitting() ? system_->packer() : nullptr),
      settings_(experiment, stop),
      outcomes_(experiment.outputs),
      series_(experiment),
      packed_series_(experiment) {}

std::span<const std::byte> EnsembleWorker::run(const Task& task) {
  const Block& block = task.block;
  result_.clear();
  warnings_.clear();
  baselines_.clear();
  place_rates_.clear();
  ByteWriter out(result_);
  if (packer_ && packer_->suits(block.replicates.count)) {
    count_packed(block, out);
  } else if (experiment_.shares_past()) {
    count_together(block, out);
  } else {
    const auto run_point =
        experiment_.is_splitting() ? &EnsembleWorker::split : &EnsembleWorker::count;
    for (std::size_t point = block.points.first; point < block.points.end(); ++point) {
      (this->*run_point)(point, block, out);
    }
  }
  warnings_.write(out);
  return result_;
}

StreamKey EnsembleWorker::prepare(std::size_t point, std::size_t sample, std::uint64_t replicate) {
  stop_.poll();
  const Values values = settings_.at(point, sample);
  note_factor(values);
  for (const std::string& text : system_->prepare(values)) warnings_.add(text, point, sample);
  baselines_.back().prevalence = system_->baseline_prevalence();
  if (experiment_.sends_place_rates()) {
    const Scenario& scenario = experiment_.scenario;
    for (std::size_t place = 0; place < scenario.places.size(); ++place) {
      place_rates_.push_back(
          place_value(scenario, values, place, scenario.transmission.first_slot));
    }
    std::ranges::copy(system_->reproduction_by_place(), std::back_inserter(place_rates_));
  }
  return {experiment_.scenario.seed, sample, replicate};
}

void EnsembleWorker::note_factor(Values values) {
  baselines_.push_back({.transmission_factor = experiment_.scenario.transmission.get(
                            values, keys::transmission_factor)});
}

void EnsembleWorker::write_baselines(std::size_t samples, ByteWriter& out) {
  if (!experiment_.sends_baselines()) {
    baselines_.erase(baselines_.begin(), baselines_.begin() + static_cast<std::ptrdiff_t>(samples));
    return;
  }
  write_first(baselines_, samples, out);
  if (experiment_.sends_place_rates())
    write_first(place_rates_, 2 * samples * experiment_.scenario.places.size(), out);
}

void EnsembleWorker::count(std::size_t point, const Block& block, ByteWriter& out) {
  const std::size_t replicates = block.replicates.count;
  outcomes_.reset(block.samples.count * replicates);
  series_.reset(point, block);
  for (std::size_t i = 0; i < block.samples.count; ++i) {
    const StreamKey key = prepare(point, block.samples.first + i, block.replicates.first);
    series_.select_sample(key.sample);
    system_->run({key, replicates, outcomes_, series_, stop_.flag(), i * replicates});
  }
  write_point(point, block, 0, series_, out);
}

void EnsembleWorker::count_together(const Block& block, ByteWriter& out) {
  const auto [first_point, points] = block.points;
  const std::size_t samples = block.samples.count;
  const std::size_t replicates = block.replicates.count;
  outcomes_.reset(block.runs());
  while (together_.size() < points) together_.emplace_back(experiment_);
  for (std::size_t point = 0; point < points; ++point)
    together_[point].reset(first_point + point, block);
  for (std::size_t i = 0; i < samples; ++i) {
    for (std::size_t point = 0; point < points; ++point) {
      const StreamKey key =
          prepare(first_point + point, block.samples.first + i, block.replicates.first);
      together_[point].select_sample(key.sample);
      system_->defer({key, replicates, outcomes_, together_[point], stop_.flag(),
                      (point * samples + i) * replicates});
    }
    system_->run_deferred();
  }
  baselines_ = by_point(baselines_, samples, points);
  place_rates_ = by_point(place_rates_, samples, points);
  for (std::size_t point = 0; point < points; ++point)
    write_point(first_point + point, block, point * samples * replicates, together_[point], out);
}

void EnsembleWorker::count_packed(const Block& block, ByteWriter& out) {
  const std::size_t replicates = block.replicates.count;
  const std::size_t samples = block.samples.count;
  const std::size_t settings = block.points.count * samples;
  outcomes_.reset(block.runs());
  packed_series_.reset(block);
  for (std::size_t i = 0, written = 0; i < settings; ++i) {
    stop_.poll();
    if (i % samples == 0) packed_series_.open_next();
    const StreamKey key{experiment_.scenario.seed, block.samples.first + i % samples,
                        block.replicates.first};
    const Values values = settings_.at(block.points.first + i / samples, key.sample);
    note_factor(values);
    if (!packer_->add(values, {key, i * replicates, replicates}) && i + 1 < settings) continue;
    for (const auto& [first_run, baseline, texts] : packer_->prepare()) {
      const std::size_t setting = first_run / replicates;
      baselines_[setting - written * samples].prevalence = baseline;
      for (const std::string& text : texts) {
        warnings_.add(text, block.points.first + setting / samples,
                      block.samples.first + setting % samples);
      }
    }
    packer_->run(outcomes_, packed_series_, stop_.flag());
    for (const std::size_t runs = samples * replicates; written < (i + 1) / samples; ++written) {
      write_point(block.points.first + written, block, written * runs, packed_series_.close_first(),
                  out);
    }
  }
}

void EnsembleWorker::write_point(std::size_t point, const Block& block, std::size_t first_row,
                                 SeriesTally& series, ByteWriter& out) {
  const TallyScales scales = experiment_.scales(point);
  const Range rows{first_row, block.samples.count * block.replicates.count};
  series.count_fadeouts(outcomes_.fadeout_days().subspan(rows.first, rows.count));
  write_moments(out, experiment_.outputs, scales, outcomes_, rows, block.replicates.count);
  write_baselines(block.samples.count, out);
  if (experiment_.sends_runs()) write_runs(out, experiment_.outputs, scales, outcomes_, rows);
  series.write(out);
}

void EnsembleWorker::split(std::size_t point, const Block& block, ByteWriter& out) {
  const Scenario& scenario = experiment_.scenario;
  for (std::size_t sample = block.samples.first; sample < block.samples.end(); ++sample) {
    for (StreamKey key = prepare(point, sample, block.replicates.first);
         key.replicate < block.replicates.end(); ++key.replicate) {
      out.put(fadeout::split(*system_, key, scenario.estimator.particles, scenario.days, stop_));
    }
  }
  write_baselines(block.samples.count, out);
}

}  // namespace fadeout

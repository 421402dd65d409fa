#include "methods/ensemble/worker.hpp"

#include "methods/splitting.hpp"
#include "scenario/places.hpp"

namespace fadeout {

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
  if (experiment_.sends_baselines()) out.put_all(std::span(baselines_).first(samples));
  if (experiment_.sends_place_rates()) out.put_all(std::span(place_rates_));
  place_rates_.clear();
  baselines_.erase(baselines_.begin(), baselines_.begin() + static_cast<std::ptrdiff_t>(samples));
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

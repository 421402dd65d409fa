#include "methods/ensemble/worker.hpp"

#include "methods/splitting.hpp"

namespace fadeout {

EnsembleWorker::EnsembleWorker(const Experiment& experiment, const StopSource& stop, bool pack)
    : experiment_(experiment),
      stop_(stop),
      system_(experiment.make_system()),
      packer_(pack && !experiment.is_splitting() ? system_->packer() : nullptr),
      outcomes_(experiment.outputs),
      series_(experiment),
      packed_series_(experiment) {}

std::span<const std::byte> EnsembleWorker::run(const Task& task) {
  const Block& block = task.block;
  result_.clear();
  warnings_.clear();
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
  experiment_.design.fill(point, sample, values_);
  for (const std::string& text : system_->prepare(values_)) warnings_.add(text, point, sample);
  return {experiment_.scenario.seed, sample, replicate};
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
    experiment_.design.fill(block.points.first + i / samples, key.sample, values_);
    if (!packer_->add(values_, {key, i * replicates, replicates}) && i + 1 < settings) continue;
    for (const auto& [first_run, text] : packer_->prepare()) {
      const std::size_t setting = first_run / replicates;
      warnings_.add(text, block.points.first + setting / samples,
                    block.samples.first + setting % samples);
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
  if (experiment_.keeps_replicates()) write_runs(out, experiment_.outputs, scales, outcomes_, rows);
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
}

}  // namespace fadeout

#include "methods/ensemble/worker.hpp"

#include "methods/splitting.hpp"

namespace fadeout {

Worker::Worker(const Experiment& experiment, const StopSource& stop, bool pack)
    : experiment_(experiment),
      stop_(stop),
      system_(experiment.system()),
      packer_(pack && !experiment.is_splitting() ? system_->packer() : nullptr),
      series_(experiment),
      packed_series_(experiment) {}

std::span<const std::byte> Worker::run(const Block& block) {
  result_.clear();
  ByteWriter out(result_);
  if (packer_ && packer_->suits(block.replicates.count)) {
    count_packed(block, out);
    return result_;
  }
  for (std::size_t point = block.points.first; point < block.points.end(); ++point) {
    if (experiment_.is_splitting()) {
      split(point, block, out);
    } else {
      count(point, block, out);
    }
  }
  return result_;
}

StreamKey Worker::prepare(std::size_t point, std::size_t sample, std::uint64_t replicate) {
  stop_.poll();
  experiment_.design.fill(point, sample, values_);
  system_->prepare(values_);
  return {experiment_.scenario.seed, sample, replicate};
}

void Worker::count(std::size_t point, const Block& block, ByteWriter& out) {
  const std::size_t replicates = block.replicates.count;
  outcomes_.resize(block.samples.count * replicates);
  series_.reset(point, block);
  for (std::size_t i = 0; i < block.samples.count; ++i) {
    const StreamKey key = prepare(point, block.samples.first + i, block.replicates.first);
    series_.aim(key.sample);
    system_->run(
        {key, std::span(outcomes_).subspan(i * replicates, replicates), series_, stop_.flag()});
  }
  write_point(point, block, outcomes_, series_, out);
}

void Worker::count_packed(const Block& block, ByteWriter& out) {
  const std::size_t replicates = block.replicates.count;
  const std::size_t samples = block.samples.count;
  const std::size_t settings = block.points.count * samples;
  outcomes_.resize(block.runs());
  packed_series_.reset(block);
  for (std::size_t i = 0, written = 0; i < settings; ++i) {
    stop_.poll();
    if (i % samples == 0) packed_series_.open_next();
    const StreamKey key{experiment_.scenario.seed, block.samples.first + i % samples,
                        block.replicates.first};
    experiment_.design.fill(block.points.first + i / samples, key.sample, values_);
    if (!packer_->add(values_, {key, i * replicates, replicates}) && i + 1 < settings) continue;
    packer_->prepare();
    packer_->run(outcomes_, packed_series_, stop_.flag());
    for (const std::size_t runs = samples * replicates; written < (i + 1) / samples; ++written) {
      write_point(block.points.first + written, block,
                  std::span(outcomes_).subspan(written * runs, runs), packed_series_.close_first(),
                  out);
    }
  }
}

void Worker::write_point(std::size_t point, const Block& block, std::span<const Outcome> outcomes,
                         SeriesTally& series, ByteWriter& out) {
  const Scales scales = experiment_.scales(point);
  columns_.assign(outcomes, experiment_.scenario.days);
  series.count_fadeouts(columns_.fadeout_days());
  columns_.write_moments(out, scales, block.replicates.count);
  if (experiment_.keeps_replicates()) columns_.write_runs(out, scales);
  series.write(out);
}

void Worker::split(std::size_t point, const Block& block, ByteWriter& out) {
  const Scenario& scenario = experiment_.scenario;
  for (std::size_t sample = block.samples.first; sample < block.samples.end(); ++sample) {
    for (StreamKey key = prepare(point, sample, block.replicates.first);
         key.replicate < block.replicates.end(); ++key.replicate) {
      out.put(fadeout::split(*system_, key, scenario.estimator.particles, scenario.days, stop_));
    }
  }
}

void work(const Experiment& experiment, BlockQueue& queue, int threads, StopSource& stop) {
#pragma omp parallel num_threads(threads)
  stop.guard([&] {
    Worker worker(experiment, stop);
    while (const std::optional<Block> block = queue.take())
      queue.finish(*block, worker.run(*block));
  });
}

}  // namespace fadeout

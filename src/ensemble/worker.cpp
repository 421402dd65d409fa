#include "ensemble/worker.hpp"

#include "ensemble/splitting.hpp"

namespace fadeout {

Worker::Worker(const Experiment& experiment, const Halt& halt)
    : experiment_(experiment),
      halt_(halt),
      simulator_(experiment.simulator()),
      series_(experiment) {}

std::span<const std::byte> Worker::run(const Block& block) {
  result_.clear();
  ByteWriter out(result_);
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
  halt_.poll();
  experiment_.design.fill(point, sample, values_);
  simulator_->prepare(values_);
  return {experiment_.scenario.seed, sample, replicate};
}

void Worker::count(std::size_t point, const Block& block, ByteWriter& out) {
  const std::size_t replicates = block.replicates.count;
  outcomes_.resize(block.samples.count * replicates);
  series_.reset(point, block);
  for (std::size_t i = 0; i < block.samples.count; ++i) {
    const StreamKey key = prepare(point, block.samples.first + i, block.replicates.first);
    series_.aim(key.sample);
    simulator_->run(
        {key, std::span(outcomes_).subspan(i * replicates, replicates), series_, halt_.flag()});
  }
  const Scales scales = experiment_.scales(point);
  columns_.assign(outcomes_, experiment_.scenario.days);
  series_.count_fadeouts(columns_.fadeout_days());
  columns_.write_moments(out, scales, replicates);
  if (experiment_.keeps_replicates()) columns_.write_runs(out, scales);
  series_.write(out);
}

void Worker::split(std::size_t point, const Block& block, ByteWriter& out) {
  const Scenario& scenario = experiment_.scenario;
  for (std::size_t sample = block.samples.first; sample < block.samples.end(); ++sample) {
    for (StreamKey key = prepare(point, sample, block.replicates.first);
         key.replicate < block.replicates.end(); ++key.replicate) {
      out.put(fadeout::split(*simulator_, key, scenario.estimator.particles, scenario.days, halt_));
    }
  }
}

void work(const Experiment& experiment, BlockQueue& queue, int threads, Halt& halt) {
#pragma omp parallel num_threads(threads)
  halt.guard([&] {
    Worker worker(experiment, halt);
    while (const std::optional<Block> block = queue.take())
      queue.finish(*block, worker.run(*block));
  });
}

}  // namespace fadeout

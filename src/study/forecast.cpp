#include "study/forecast.hpp"

#include <algorithm>
#include <cmath>

#include "ensemble/worker.hpp"
#include "study/compression.hpp"

namespace fadeout {
namespace {

/// Measured time over estimated time. The estimate knows neither this machine nor how soon runs
/// fade.
double pace(const Experiment& experiment, const Appraisal& appraisal) {
  constexpr std::size_t pilots = 16;
  constexpr double pilot_nanoseconds = 5e6;
  const Design& design = experiment.design;
  Halt halt;
  const Ticker deadline(std::chrono::milliseconds(400), halt, [&] { halt.raise(); });
  double measured = 0;
  double estimated = 0;
  halt.guard([&] {
    Worker worker(experiment, halt);
    for (std::size_t pilot = 0; pilot < std::min(pilots, design.points() * design.samples());
         ++pilot) {
      // Steps of the golden ratio never fall in with the axes of a grid.
      const double along = std::fmod(0.6180339887 * static_cast<double>(pilot), 1);
      const auto point =
          design.points() <= pilots
              ? pilot % design.points()
              : static_cast<std::size_t>(along * static_cast<double>(design.points()));
      const Cost& cost = appraisal.costs[point];
      const double replicates = std::clamp(std::floor(pilot_nanoseconds / cost.run), 1.0,
                                           static_cast<double>(experiment.rounds().back()));
      const Stopwatch clock;
      worker.run({{point, 1},
                  {pilot * design.samples() / pilots, 1},
                  {0, static_cast<std::uint64_t>(replicates)}});
      measured += clock.seconds();
      estimated += (cost.setup + cost.run * replicates) * 1e-9;
    }
  });
  halt.rethrow();
  return estimated > 0 ? measured / estimated : 1;
}

}  // namespace

Forecast forecast(const Experiment& experiment, const Appraisal& appraisal, int threads) {
  const auto real = [](std::uint64_t count) { return static_cast<double>(count); };
  const Design& design = experiment.design;
  const double points = real(design.points());
  const double samples = real(design.samples());
  const double replicates = real(experiment.rounds().back());
  const double factors = real(design.draws().size());
  const double slots = experiment.is_splitting() ? 0 : real(experiment.readout.days.size());
  const double rows = real(experiment.readout.channel_count() + experiment.kept() + 2 +
                           experiment.scenario.output.quantiles.size());

  Forecast result{points * samples * replicates};
  if (experiment.is_splitting()) result.runs *= real(experiment.scenario.estimator.particles);
  for (const Cost& cost : appraisal.costs) {
    result.core_seconds += samples * (cost.setup + cost.run * replicates) * 1e-9;
  }
  constexpr double small_enough_to_try = 1e9;
  if (appraisal.thread_bytes < small_enough_to_try)
    result.core_seconds *= pace(experiment, appraisal);

  const double per_run = experiment.keeps_replicates() ? 28 : experiment.is_splitting() ? 8 : 0;
  const double by_sample = factors > 0 ? 16 * outcomes::count : 0;
  result.file_bytes =
      3e4 + samples * (4 + 8 * factors) + (per_run > 0 ? 4 * replicates : 0) +
      points * (100 + 8 * slots * rows + samples * (by_sample + per_run * replicates));
  const double tallies = slots * (8 * rows + (experiment.holds_every_run() ? 512 : 4000));
  result.memory_bytes = 3e7 + 40 * points + samples * (250 + 16 * factors) + tallies +
                        threads * (appraisal.thread_bytes + tallies + 1e7);
  result.memory_bytes +=
      real(compression_of(experiment.scenario.output, threads, Halt()).memory_bytes());

  const std::unique_ptr<Simulator> simulator = experiment.simulator();
  std::vector<double> values;
  design.fill(0, 0, values);
  simulator->prepare(values);
  result.facts = simulator->facts();
  return result;
}

}  // namespace fadeout

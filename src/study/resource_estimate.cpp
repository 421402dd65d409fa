#include "study/resource_estimate.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/places.hpp"
#include "methods/ensemble/worker.hpp"
#include "parallel/threads.hpp"
#include "scenario/load.hpp"
#include "study/compression.hpp"

namespace fadeout {
namespace {

/// Returns the ratio of measured to estimated time in a few pilot runs. The preflight's estimate
/// knows neither the computer's speed nor how soon runs fade out.
double measured_time_ratio(const Experiment& experiment, const StudyPreflight& preflight) {
  constexpr std::size_t pilots = 16;
  constexpr double pilot_nanoseconds = 5e6;
  const Design& design = experiment.design;
  StopSource stop;
  // One run of a large region may take seconds, and is worth waiting for.
  std::atomic<int> ticks_left = experiment.scenario.places.empty() ? 0 : 8;
  const Ticker deadline(std::chrono::milliseconds(400), stop, [&] {
    if (ticks_left-- <= 0) stop.request();
  });
  double measured = 0;
  double estimated = 0;
  stop.guard([&] {
    EnsembleWorker worker(experiment, stop);
    for (std::size_t pilot = 0; pilot < std::min(pilots, design.points() * design.samples());
         ++pilot) {
      // Steps of the golden ratio spread the pilots out, and never line up with the axes of a grid.
      const double along = std::fmod(0.6180339887 * static_cast<double>(pilot), 1);
      const auto point =
          design.points() <= pilots
              ? pilot % design.points()
              : static_cast<std::size_t>(along * static_cast<double>(design.points()));
      const Cost& cost = preflight.costs[point];
      const double replicates = std::clamp(std::floor(pilot_nanoseconds / cost.run), 1.0,
                                           static_cast<double>(experiment.waves().back()));
      const Stopwatch clock;
      worker.run({{{point, 1},
                   {pilot * design.samples() / pilots, 1},
                   {0, static_cast<std::uint64_t>(replicates)}}});
      measured += clock.seconds();
      ticks_left = 0;
      estimated += (cost.setup + cost.run * replicates) * 1e-9;
    }
  });
  stop.rethrow();
  return estimated > 0 ? measured / estimated : 1;
}

}  // namespace

ResourceEstimate estimate_sizes(const Experiment& experiment, const StudyPreflight& preflight,
                                int threads) {
  const auto real = [](std::uint64_t count) { return static_cast<double>(count); };
  const Design& design = experiment.design;
  const double points = real(design.points());
  const double samples = real(design.samples());
  const double replicates = real(experiment.waves().back());
  const double factors = real(design.draws().size());
  const double snapshots = experiment.is_splitting() ? 0 : real(experiment.outputs.days.size());
  const double rows = real(experiment.outputs.channel_count() + experiment.kept() + 2 +
                           experiment.scenario.output.quantiles.size());

  ResourceEstimate result{points * samples * replicates};
  if (experiment.is_splitting()) result.runs *= real(experiment.scenario.estimator.particles);
  for (const Cost& cost : preflight.costs) {
    result.core_seconds += samples * (cost.setup + cost.run * replicates) * 1e-9;
  }

  const double outcomes = real(experiment.outputs.outcomes.size());
  double kept_run = 8;
  for (const std::size_t outcome : experiment.outputs.outcomes_by_run())
    kept_run += experiment.outputs.needs_chance(outcome) ? 4 : 8;
  const double per_run = experiment.keeps_replicates() ? kept_run
                         : experiment.is_splitting()   ? 8
                                                       : 0;
  const double by_sample = factors > 0 ? 16 * outcomes : 0;
  result.file_bytes =
      3.6e4 + samples * (4 + 8 * factors) + (per_run > 0 ? 4 * replicates : 0) +
      points * (200 + 8 * snapshots * rows + samples * (by_sample + per_run * replicates));
  const double places = real(experiment.scenario.places.size());
  const double by_place = snapshots > 0 ? places * (snapshots + 12) : 0;
  const double place_rates = experiment.sends_place_rates() ? 16 * places * samples : 0;
  if (places > 0) {
    result.file_bytes += 2e4 + real(resolved_text(experiment.scenario).size()) + 40 * places +
                         points * (8 * by_place + place_rates);
  }
  const double tallies =
      snapshots * (8 * rows + (experiment.holds_every_run() ? 512 : 4000)) + 32 * by_place;
  result.memory_bytes = 3e7 + 40 * points + samples * (250 + 16 * factors) + tallies +
                        threads * (preflight.thread_bytes + tallies + 1e7);
  result.memory_bytes +=
      place_rates + 3000 * places + 600 * real(experiment.scenario.movement.links.size());
  if (experiment.compares_strategies())
    result.memory_bytes +=
        8 * real(design.layout().grid_size() + 1) * (samples > 1 ? samples : replicates);
  result.memory_bytes +=
      real(compression_of(experiment.scenario.output, threads, StopSource()).memory_bytes());
  return result;
}

ResourceEstimate estimate_resources(const Experiment& experiment, const StudyPreflight& preflight,
                                    int threads) {
  ResourceEstimate result = estimate_sizes(experiment, preflight, threads);
  constexpr double small_enough_to_try = 1e9;
  if (preflight.thread_bytes < small_enough_to_try)
    result.core_seconds *= measured_time_ratio(experiment, preflight);

  const std::unique_ptr<System> system = experiment.make_system();
  const StopSource never_stop;
  SettingMaker maker(experiment, never_stop);
  const Values values = maker.at(0, 0);
  for (const std::string& text : system->prepare(values))
    result.warnings.push_back(text + experiment.design.location(0, 0));
  result.facts = system->facts();
  if (experiment.sends_place_rates())
    result.sinks = sinks_text(experiment.scenario.places, system->reproduction_by_place());
  if (experiment.scenario.calibrates())
    result.facts.push_back(
        {"transmission factor", values[experiment.scenario.transmission.first_slot]});
  return result;
}

}  // namespace fadeout

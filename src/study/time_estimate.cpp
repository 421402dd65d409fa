#include "study/time_estimate.hpp"

#include <algorithm>
#include <cmath>

#include "methods/ensemble/calibration_stage.hpp"
#include "methods/ensemble/worker.hpp"
#include "parallel/threads.hpp"
#include "random/stream.hpp"

namespace fadeout {
namespace {

constexpr std::size_t most_trials = 16;

/// Returns which of `count` things a trial takes. Steps of the golden ratio spread the trials out,
/// and never line up with the axes of a grid.
std::size_t taken_by(std::size_t trial, std::size_t count) {
  if (count <= most_trials) return trial % count;
  return static_cast<std::size_t>(std::fmod(0.6180339887 * static_cast<double>(trial), 1) *
                                  static_cast<double>(count));
}

/// Calls visit(point, sample) for a few settings whose calibration is known or quick.
template <class Visit>
void for_trial_settings(const Experiment& experiment, const StopSource& stop, const Visit& visit) {
  const Design& design = experiment.design;
  SettingMaker maker(experiment, stop);
  for (std::size_t trial = 0; trial < std::min(most_trials, design.points() * design.samples());
       ++trial) {
    const std::size_t point = taken_by(trial, design.points());
    const std::size_t sample = trial * design.samples() / most_trials;
    if (calibrates_by_simulation(experiment.scenario) &&
        !experiment.factors.find(maker.calibration_of(point, sample)))
      continue;
    maker.at(point, sample);
    visit(point, sample);
  }
}

/// Returns the ratio of measured to estimated time in a few trial runs, and the seconds to examine
/// a setting. The preflight's estimate knows neither the computer's speed nor how soon runs fade
/// out.
std::pair<double, double> try_runs(const Experiment& experiment, const StudyPreflight& preflight) {
  constexpr double trial_nanoseconds = 5e6;
  StopSource stop;
  // One run of a large region may take seconds, and is worth waiting for.
  std::atomic<int> ticks_left = experiment.scenario.places.empty() ? 0 : 8;
  const Ticker deadline(std::chrono::milliseconds(400), stop, [&] {
    if (ticks_left-- <= 0) stop.request();
  });
  double measured = 0;
  double estimated = 0;
  double examining = unbounded;
  stop.guard([&] {
    BlockRunner runner(experiment, stop);
    Examiner examiner(experiment, stop, true);
    for_trial_settings(experiment, stop, [&](std::size_t point, std::size_t sample) {
      const Stopwatch before_runs;
      examiner.examine(point, sample);
      examining = std::min(examining, before_runs.seconds());
      // Settings with few replicates share the lanes of a batch, so a trial needs several.
      const Cost& cost = preflight.costs[point];
      const auto fitting = [&](double each, std::uint64_t most) {
        return static_cast<std::uint64_t>(
            std::clamp(trial_nanoseconds / each, 1.0, static_cast<double>(most)));
      };
      Patch patch{{sample, 1}, {0, fitting(cost.run, experiment.waves().back())}};
      if (!experiment.scenario.calibrates())
        patch.samples.count = fitting(cost.of(patch), experiment.design.samples() - sample);
      const Stopwatch clock;
      runner.run({{point}, patch}, [](auto...) {});
      measured += clock.seconds();
      ticks_left = 0;
      estimated += cost.of(patch) * 1e-9;
    });
  });
  stop.rethrow();
  return {estimated > 0 ? measured / estimated : 1, examining < unbounded ? examining : 0};
}

/// Returns the seconds for one outcome's indices, from the first few resamples of a made-up
/// response.
double try_indices(const Experiment& experiment) {
  Response response{std::vector<double>(experiment.design.samples()),
                    std::vector(experiment.design.samples(), 0.0)};
  Stream stream({1}, Purpose::design);
  for (double& mean : response.mean) mean = stream.uniform();
  const Stopwatch clock;
  double before_resamples = 0;
  int begun = 0;
  try {
    indices_of(experiment, response, [&] {
      if (begun++ == 0) before_resamples = clock.seconds();
      if (clock.seconds() - before_resamples > 0.05) throw Interrupted{};
    });
  } catch (const Interrupted&) {
    return before_resamples + (clock.seconds() - before_resamples) * resamples / (begun - 1);
  }
  return clock.seconds();
}

}  // namespace

double estimate_calibration(const Experiment& experiment, const StopSource& stop) {
  const auto wanted = calibrations_in(experiment, share_of(experiment, {}, 1, stop), stop);
  SettingMaker maker(experiment, stop);
  const Stopwatch clock;
  std::size_t trials = 0;
  // One search by simulation can take several times as long as another, so a few are tried.
  const auto has_time = [&] { return clock.seconds() < (trials < 3 ? 5 : 0.3); };
  for (; trials < std::min(most_trials, wanted.size()) && has_time(); ++trials) {
    const auto [point, sample] = wanted[taken_by(trials, wanted.size())].first;
    maker.at(point, sample);
  }
  return trials == 0
             ? 0
             : clock.seconds() / static_cast<double>(trials) * static_cast<double>(wanted.size());
}

TimeEstimate estimate_time(const Experiment& experiment, const StudyPreflight& preflight,
                           double file_bytes) {
  constexpr double small_enough_to_try = 1e9;
  const auto points = static_cast<double>(experiment.design.points());
  const auto samples = static_cast<double>(experiment.design.samples());
  const auto [ratio, examining] = preflight.thread_bytes < small_enough_to_try
                                      ? try_runs(experiment, preflight)
                                      : std::pair(1.0, 0.0);
  TimeEstimate time{.preflight = points * samples * examining, .writing = 1e-9 * file_bytes};
  for (const Cost& cost : preflight.costs)
    time.runs += 1e-9 * ratio * cost.of(experiment.all_runs());

  const double outcomes =
      experiment.tallies_runs() ? static_cast<double>(experiment.outputs.outcomes.size()) : 1;
  time.analysis = points * (2e-5 + 2e-6 * static_cast<double>(experiment.outputs.days.size()) +
                            1e-7 * samples * outcomes);
  // Some outcomes are the same in all samples, or the same as another, and take no time.
  if (experiment.design.samples() >= experiment.design.draws().size() + 3)
    time.analysis += points * std::ceil(0.5 * outcomes) * try_indices(experiment);
  return time;
}

}  // namespace fadeout

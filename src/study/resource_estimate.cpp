#include "study/resource_estimate.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/places.hpp"
#include "methods/ensemble/point_data_sets.hpp"
#include "scenario/load.hpp"
#include "simulation/burden_figures.hpp"
#include "study/compression.hpp"

namespace fadeout {
namespace {

double real(std::uint64_t count) { return static_cast<double>(count); }

double snapshots_of(const Experiment& experiment) {
  return experiment.tallies_runs() ? real(experiment.outputs.days.size()) : 0;
}

/// These count the values of one point: its series, and those by place.
double series_of(const Experiment& experiment) {
  return real(experiment.outputs.channel_count() + experiment.kept() + 2 +
              experiment.scenario.output.quantiles.size());
}
double values_by_place(const Experiment& experiment) {
  const double places = real(experiment.scenario.places.size());
  return (experiment.tallies_runs() ? places * (snapshots_of(experiment) + 12) : 0) +
         (experiment.sends_place_rates() ? 2 * places * real(experiment.design.samples()) : 0);
}

/// These count the figures of [burden]: those that each sample tallies, and those of the result.
double yearly_figures(const Experiment& experiment) {
  return real(BurdenFigures(experiment.outputs.ledger).yearly());
}

double burden_values(const Experiment& experiment) {
  return real(BurdenFigures(experiment.outputs.ledger).size()) +
         (experiment.design.samples() > 1 ? 4 : 2) * yearly_figures(experiment);
}

/// Returns about what a result keeps for --extend. That is packed, and so depends on the runs too.
double estimate_kept_bytes(const Experiment& experiment) {
  const double runs = real(experiment.max_runs_per_point());
  const double samples = real(experiment.design.samples());
  const double by_sum = 1.5 + std::log2(runs) / 8;
  const double by_day =
      experiment.holds_every_run()
          ? 1.2 * (runs - real(experiment.kept()))
          : std::min({runs / 5, 5 * std::log2(runs), experiment.population(0) / 2});
  const double bytes =
      120 +
      samples * (16 + real(experiment.outputs.outcomes.size()) * 2.5 * by_sum +
                 14 * yearly_figures(experiment)) +
      snapshots_of(experiment) * (by_day + by_sum * real(experiment.outputs.channel_count() + 1)) +
      (by_sum + 4) * values_by_place(experiment);
  return real(experiment.design.points()) *
         std::min(bytes, real(PointDataSets(experiment).size_in_result(experiment.waves().back())));
}

}  // namespace

double estimate_file_bytes(const Experiment& experiment) {
  const double samples = real(experiment.design.samples());
  const double replicates = real(experiment.waves().back());
  const double factors = real(experiment.design.draws().size());
  const double per_run = real(bytes_per_run(experiment));
  const double by_sample =
      factors > 0 ? 16 * real(experiment.outputs.outcomes.size() + experiment.outputs.gains.size())
                  : 0;
  const double per_point = 200 +
                           8 * (snapshots_of(experiment) * series_of(experiment) +
                                values_by_place(experiment) + burden_values(experiment)) +
                           samples * (by_sample + per_run * replicates);
  const double places = real(experiment.scenario.places.size());
  return 4.4e4 + samples * (4 + 8 * factors) + (per_run > 0 ? 4 * replicates : 0) +
         real(experiment.design.points()) * per_point +
         (places > 0 ? 2e4 + real(resolved_text(experiment.scenario).size()) + 40 * places : 0);
}

double estimate_memory_bytes(const Experiment& experiment, const StudyPreflight& preflight,
                             int threads) {
  const Design& design = experiment.design;
  const double samples = real(design.samples());
  const double tallies = snapshots_of(experiment) * (8 * series_of(experiment) +
                                                     (experiment.holds_every_run() ? 512 : 4000)) +
                         32 * (values_by_place(experiment) + samples * yearly_figures(experiment));
  const double busy_threads =
      std::min<double>(threads, real(design.points()) * real(experiment.max_runs_per_point()));
  double bytes = 3e7 + 40 * real(design.points()) +
                 samples * (250 + 16 * real(design.draws().size())) + tallies +
                 busy_threads * (preflight.thread_bytes + tallies + 1e7);
  // Rank 0 holds a few copies of a point's sums by sample, as does each thread that summarises one.
  const double sums = 32 * samples * real(experiment.outputs.outcomes.size());
  bytes += sums * (3 + 2.5 * std::min<double>(threads, real(design.points())));
  if (experiment.scenario.calibrates())
    bytes +=
        200 * samples * real(std::max<std::size_t>(experiment.scenario.districts.names.size(), 1));
  // The kept runs are also in a point's records, in its summary and in the chunks that wait.
  bytes += 3 * 8 * real(experiment.kept()) * snapshots_of(experiment);
  bytes += 3000 * real(experiment.scenario.places.size()) +
           600 * real(experiment.scenario.movement.links.size());
  if (experiment.compares_strategies())
    bytes += 8 * real(design.layout().grid_size() + 1) *
             std::max(samples,
                      real(experiment.paired_outcomes().size() * experiment.max_runs_per_point()));
  return bytes +
         real(compression_of(experiment.scenario.output, threads, StopSource()).memory_bytes());
}

ResourceEstimate estimate_resources(const Experiment& experiment, const StudyPreflight& preflight,
                                    int threads) {
  ResourceEstimate result{real(experiment.design.points()) * real(experiment.max_runs_per_point()),
                          estimate_memory_bytes(experiment, preflight, threads),
                          estimate_file_bytes(experiment) + estimate_kept_bytes(experiment)};
  if (experiment.is_splitting()) result.runs *= real(experiment.scenario.estimator.particles);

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

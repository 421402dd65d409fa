#include "methods/ensemble/pairing.hpp"

#include <algorithm>

#include "results/design_error.hpp"
#include "stats/paired_runs.hpp"

namespace fadeout {

void Pairing::take(std::size_t point, PairedRuns runs, std::vector<double> cases) {
  point_ = point;
  (is_first() ? first_[point % first_.size()] : own_) = {std::move(runs), std::move(cases)};
}

Interval Pairing::over_runs(std::span<const double> first, std::span<const double> own) const {
  const Interval fall = paired_difference(
      own.size(), [&](std::uint64_t run) { return own[run]; }, first.size(),
      [&](std::uint64_t run) { return first[run]; }, false);
  return experiment_.is_stochastic() ? fall : Interval{fall.value, fall.value, fall.value};
}

Interval Pairing::cases_averted() const {
  if (is_first()) return {0, 0, 0};
  if (experiment_.design.samples() == 1) return over_runs(first().runs[0], own_.runs[0]);
  std::vector<double> averted = first().cases;
  for (std::size_t sample = 0; double& one : averted) one -= own_.cases[sample++];
  return mean_over_samples(averted, experiment_.cluster(), experiment_.stratified_error());
}

std::vector<double> Pairing::losses(const Gain& gain, const Side& side,
                                    std::span<const double> values) const {
  // The totals are the last of both lists.
  const std::size_t outcomes = experiment_.outputs.outcomes.size();
  std::vector<double> all(side.runs.back().size());
  const std::size_t replicates = all.size() / values.size();
  for (std::size_t run = 0; run < all.size(); ++run) {
    all[run] = gain.loss(
        [&](std::size_t outcome) { return side.runs[side.runs.size() + outcome - outcomes][run]; },
        values[run / replicates]);
  }
  return all;
}

void Pairing::write_gains(PointDataSets& sink) const {
  const Design& design = experiment_.design;
  const Catalogue& catalogue = sink.catalogue();
  const std::size_t samples = design.samples();
  for (std::size_t index = 0; index < experiment_.outputs.gains.size(); ++index) {
    const Gain& gain = experiment_.outputs.gains[index];
    const std::vector<double> values =
        gain.value_slot ? design.by_sample(point_, *gain.value_slot) : std::vector<double>(samples);
    const std::vector<double> before = losses(gain, first(), values);
    const std::vector<double> after = is_first() ? before : losses(gain, own_, values);
    Response response = paired_response(before, after, samples);
    if (is_first() || !experiment_.is_stochastic()) std::ranges::fill(response.noise, 0);
    const Figure figure = samples > 1  ? experiment_.figure_of(response, after.size() / samples)
                          : is_first() ? Figure{{0, 0, 0}}
                                       : Figure{over_runs(before, after)};
    const std::size_t outcome = experiment_.outputs.outcomes.size() + index;
    write_figure(sink, catalogue.burden.gains[index], 0, figure);
    sink.write(catalogue.outcome_mean, outcome, figure.value);
    if (samples > 1) sink.write_response(outcome, response);
  }
}

}  // namespace fadeout

#include "methods/ensemble/experiment.hpp"

#include <algorithm>
#include <cmath>

namespace fadeout {
namespace {

constexpr std::uint64_t min_repeats = 16;
constexpr std::uint64_t first_round_runs = 256;
constexpr std::uint64_t max_kept_values = 100'000'000;
constexpr double max_runs = 1e15;

std::uint64_t max_replicates(const Scenario& scenario) {
  if (scenario.kernel == Kernel::deterministic) return 1;
  if (!scenario.estimator.splitting) return scenario.replicates;
  return std::max(scenario.replicates / scenario.estimator.particles, min_repeats);
}

}  // namespace

Experiment::Experiment(Scenario source)
    : scenario(std::move(source)), outputs(outputs_of(scenario)), design(scenario) {
  const std::uint64_t cap = max_replicates(scenario);
  std::uint64_t next = is_splitting()
                           ? min_repeats
                           : std::max<std::uint64_t>(first_round_runs / design.samples(), 4);
  for (; is_sequential() && next < cap; next += (2 * next + 4) / 5) rounds_.push_back(next);
  rounds_.push_back(cap);

  const Where where{scenario.source};
  if (max_runs_per_point() > max_values ||
      static_cast<double>(max_runs_per_point()) * static_cast<double>(design.points()) > max_runs) {
    reject(where, "{} points of {} runs each; the limits are {} runs per point and {:g} in all",
           design.points(), max_runs_per_point(), max_values, max_runs);
  }
  if (kept() * outputs.days.size() > max_kept_values) {
    reject(where, "output.trajectories = {} on {} output days; the limit is {} values per point",
           kept(), outputs.days.size(), max_kept_values);
  }
  for (std::size_t key = 0; key < design.draws().size(); ++key) {
    if (scenario.uncertainty.factors[key].slot != scenario.top.first_slot) continue;
    max_drawn_population_ = std::ranges::max(design.draws()[key]);
  }
}

std::uint64_t Experiment::kept() const {
  if (is_splitting()) return 0;
  return std::min<std::uint64_t>(scenario.output.trajectories, design.samples() * rounds_[0]);
}

bool Experiment::holds_every_run() const { return !is_sequential() && max_runs_per_point() <= 64; }

double Experiment::population(std::size_t point) const {
  const std::size_t slot = scenario.top.first_slot;
  double population = max_drawn_population_ > 0 ? max_drawn_population_ : scenario.values[slot];
  for (std::size_t axis = 0; axis < scenario.grid.size(); ++axis) {
    if (scenario.grid[axis].slot == slot) population = design.grid_value(point, axis);
  }
  return population;
}

Scales Experiment::scales(std::size_t point) const {
  const double population = this->population(point);
  const bool counted = is_stochastic() && max_drawn_population_ == 0;
  const double denominator = counted ? population : 1;
  // A case that is found with a chance such as 0.7 counts as so many tenths of a person.
  const double grain = !counted ? 0x1p30 : outputs.detailed ? 10 * population : population;
  const FixedPointScale share(1, denominator);
  return {denominator,
          share,
          FixedPointScale(population),
          ShareBins(grain),
          {FixedPointScale(1), FixedPointScale(scenario.days), share, share,
           FixedPointScale(population * scenario.days)}};
}

}  // namespace fadeout

#include "methods/ensemble/experiment.hpp"

#include <algorithm>
#include <cmath>

#include "results/design_error.hpp"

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

TallyScales::TallyScales(double population, int days, int steps)
    : denominator(steps > 0 ? population : 1),
      share(1, denominator),
      bins(steps > 0 ? steps * population : 0x1p30),
      probability_(1),
      day_(days),
      people_(population),
      events_(population * days) {}

FixedPointScale TallyScales::of(const Quantity& quantity) const {
  switch (quantity.scale) {
    case Scale::probability: return probability_;
    case Scale::day: return day_;
    case Scale::people: return people_;
    case Scale::events: return events_;
    case Scale::amount: return FixedPointScale(quantity.greatest);
    case Scale::share:
    case Scale::daily_chance:
    case Scale::incidence: break;
  }
  return share;
}

Experiment::Experiment(Scenario source)
    : scenario(std::move(source)),
      model(model_of(scenario)),
      outputs(model, scenario),
      design(scenario) {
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

TallyScales Experiment::scales(std::size_t point) const {
  const bool counted = is_stochastic() && max_drawn_population_ == 0;
  return {population(point), scenario.days, counted ? model.prevalence_steps : 0};
}

const std::optional<StratifiedError>& Experiment::stratified_error() const {
  std::call_once(has_error_, [this] {
    if (scenario.revision >= last_change()) error_ = fadeout::stratified_error(scenario);
  });
  return error_;
}

// Revision 1 has the interval for independent samples.
int Experiment::last_change() const {
  const Method method = scenario.uncertainty.method;
  const bool is_even = design.samples() > 1 && (method == Method::lhs || method == Method::sobol);
  return is_even && is_stochastic() && !is_splitting() ? 2 : 1;
}

}  // namespace fadeout

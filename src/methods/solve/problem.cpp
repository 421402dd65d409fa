#include "methods/solve/problem.hpp"

#include <algorithm>
#include <cmath>

#include "methods/ensemble/setting_maker.hpp"
#include "results/design_error.hpp"
#include "scenario/limits.hpp"

namespace fadeout {
namespace {

Scenario with_bounds(Scenario scenario) {
  if (!scenario.solve) {
    reject({scenario.source},
           "there is nothing to solve; add [solve] with key, min, max, outcome and target");
  }
  const SolveRequest& solve = *scenario.solve;
  const std::string& key = scenario.slots[solve.slot].key;
  const auto setters = std::ranges::count_if(
      scenario.strategies, [&](const Strategy& one) { return one.values.contains(solve.slot); });
  if (setters > 0 && setters == std::ssize(scenario.strategies)) {
    reject(solve.where,
           "solve.key = \"{}\": every strategy sets it, which leaves nothing to solve for", key);
  }
  if (setters == 0 && scenario.is_varied(solve.slot)) {
    reject(solve.where,
           "solve.key = \"{}\": it is in {} too; keep one, or drop it there with --set {}={}", key,
           scenario.varied_by(solve.slot), key, number_text(solve.min));
  }
  if (std::exchange(scenario.estimator.precision, 0) > 0) {
    scenario.remarks.doubt(
        "estimator.precision", solve.where,
        "estimator.precision is for `fadeout run`; here the interval follows solve.tolerance");
  }
  scenario.grid.push_back({solve.slot, {solve.min, solve.max}});
  scenario.output = {.every = scenario.days, .elimination_days = scenario.output.elimination_days};
  return scenario;
}

std::size_t outcome_of(const Experiment& experiment, const SolveRequest& solve) {
  const OutputSpec& outputs = experiment.outputs;
  const std::optional<std::size_t> outcome = outputs.outcome_named(solve.outcome);
  const auto fail = [&](std::string_view why) {
    reject(solve.where, "solve.outcome = \"{}\": {}", solve.outcome, why);
  };
  std::vector<std::string> names;
  names.reserve(outputs.outcomes.size());
  for (const Quantity* one : outputs.outcomes) names.emplace_back(one->name);
  for (const Gain& gain : outputs.gains) {
    if (gain.quantity->name == solve.outcome) return names.size();
    names.emplace_back(gain.quantity->name);
  }
  if (solve.outcome == "cases_averted") {
    const Quantity& cases = *outputs.outcomes[outputs.averted_outcome()];
    fail(fmt::format(
        "solve for {} instead, with the first strategy's {} less those to avert as the target",
        cases.name, cases.label));
  }
  if (!outcome) fail("this scenario has no such outcome; " + suggest(solve.outcome, names));
  const std::size_t index = outcome.value();
  if (experiment.is_splitting() && index > 0) fail("splitting estimates fadeout_probability alone");
  if (!experiment.is_stochastic() && outputs.needs_chance(index)) {
    fail(
        "the deterministic kernel never fades out; use individual or binomial, or solve for "
        "final_prevalence");
  }
  const Scale scale = outputs.outcomes[index]->scale;
  if (is_cost(experiment.scenario.slots[solve.slot].parameter) && scale != Scale::cost &&
      scale != Scale::real_cost)
    fail("a unit_cost changes only the outcome \"cost\"");
  if ((scale == Scale::probability || scale == Scale::share) && solve.target > 1) {
    reject(solve.where, "solve.target = {}: {}", number_text(solve.target),
           Parameter{"", "", "", Kind::real, 0, 1}.objection(solve.target).value());
  }
  if (scale == Scale::probability &&
      std::min(solve.target, 1 - solve.target) < (experiment.is_splitting() ? 1e-200 : 1e-5)) {
    reject(solve.where,
           "solve.target = {}: no feasible number of runs can show such a chance; expected a value "
           "from 0.00001 to 0.99999, or a smaller one with splitting",
           number_text(solve.target));
  }
  return index;
}

}  // namespace

SolveProblem::SolveProblem(Scenario source)
    : scenario(std::move(source)),
      at_bounds(with_bounds(scenario)),
      outcome(outcome_of(at_bounds, request())) {
  // The search does not use [output], but the stored answer keeps it, so it must be valid too.
  require_for_output(scenario);
}

const Gain* SolveProblem::gain() const {
  const OutputSpec& outputs = at_bounds.outputs;
  return outcome < outputs.outcomes.size() ? nullptr
                                           : &outputs.gains[outcome - outputs.outcomes.size()];
}

bool SolveProblem::is_fixed(std::size_t point) const {
  const std::size_t strategy = at_bounds.design.layout().strategy_of(2 * point);
  return !scenario.strategies.empty() &&
         ((strategy == 0 && gain() != nullptr) ||
          scenario.strategies[strategy].values.contains(request().slot));
}

std::vector<std::size_t> SolveProblem::arms_of(std::size_t point) const {
  std::vector arms{2 * point};
  if (gain() != nullptr) arms.push_back(at_bounds.design.layout().under(0, 2 * point));
  return arms;
}

SharedPast SolveProblem::shared_past(std::size_t point) const {
  constexpr double least_share = 0.5;
  if (scenario.revision < futures_revision || at_bounds.is_splitting() ||
      !can(scenario, Capability::shared_past))
    return {};
  const StopSource never_stop;
  SettingMaker settings(at_bounds, never_stop);
  const auto values_at = [&](std::size_t at) {
    std::vector<double> values;
    at_bounds.design.fill(at, 0, values);
    if (scenario.calibrates()) std::ranges::copy(settings.uncalibrated(at, 0), values.begin());
    return values;
  };
  const std::unique_ptr<System> system = at_bounds.make_system();
  const auto shared_with = [&](std::size_t other) {
    return system->shared_past(values_at(2 * point), values_at(other));
  };
  SharedPast past = shared_with(2 * point + 1).value_or(SharedPast{});
  // A first strategy that differs from the start has its own past, of the same length.
  if (const auto first = shared_with(arms_of(point).back()); first && first->share >= least_share)
    past = first->end < past.end ? *first : past;
  return past.share >= least_share ? past : SharedPast{};
}

solving::Question SolveProblem::question() const {
  using solving::Reading;
  const SolveRequest& solve = request();
  const bool is_probability =
      gain() == nullptr && at_bounds.outputs.outcomes[outcome]->scale == Scale::probability;
  const bool is_counted = is_probability && !at_bounds.is_splitting();
  // With fewer runs, even unanimous ones could not show that a chance is beyond the target.
  const double to_pass = is_counted ? 12 / std::min(solve.target, 1 - solve.target) : 0;
  return {.min = solve.min,
          .max = solve.max,
          .is_whole = scenario.slots[solve.slot].parameter->is_whole(),
          .target = solve.target,
          .is_probability = is_probability,
          .is_gain = gain() != nullptr,
          .reading = !at_bounds.is_stochastic() ? Reading::exact
                     : is_counted               ? Reading::yes_or_no
                                                : Reading::noisy,
          .tolerance = solve.tolerance,
          .samples = at_bounds.design.samples(),
          .allows_open_interval = scenario.revision >= open_solution_revision,
          .first_runs =
              at_bounds.is_splitting() ? 16 : static_cast<std::uint64_t>(std::max(to_pass, 64.0)),
          .max_replicates = solving::effort * at_bounds.waves().back(),
          .over_samples = [this](std::span<const double> values) {
            return mean_over_samples(values, at_bounds.cluster(), at_bounds.stratified_error());
          }};
}

}  // namespace fadeout

#include "methods/fit/problem.hpp"

#include "design/design.hpp"
#include "methods/fit/likelihood.hpp"
#include "methods/rounds_and_surveys.hpp"
#include "methods/study_review.hpp"
#include "models/registry.hpp"
#include "scenario/limits.hpp"
#include "scenario/names.hpp"

namespace fadeout {
namespace {

constexpr std::uint64_t max_replicates = 200;

/// Returns the scenario's values. A key that is set only by the grid or the uncertainty takes its
/// first value there.
std::vector<double> base_values(const Scenario& scenario, std::vector<std::string>& notes) {
  std::vector<double> first;
  Design(scenario).fill(0, 0, first);
  std::vector<double> base = scenario.values;
  for (std::size_t slot = 0; slot < base.size(); ++slot) {
    if (is_set(base[slot]) || !is_set(first[slot])) continue;
    base[slot] = first[slot];
    notes.push_back(
        fmt::format("The fit takes {} = {}, the first value that the scenario gives it.",
                    scenario.slots[slot].key, number_text(base[slot])));
  }
  return base;
}

void check_observations(const Scenario& scenario, const FitRequest& request,
                        const Observations& observations) {
  const int last = observations.counts.empty() ? observations.surveys.back().day
                                               : observations.counts.back().last;
  if (last > scenario.days) {
    reject(observations.counts.empty() ? observations.surveys.back().where
                                       : Where{request.sources[0].path.string()},
           "day {} is after the scenario's last day, {}; raise `days`", last, scenario.days);
  }
  if (request.chi_square && !observations.counts.empty()) {
    reject(request.where,
           "objective = \"chi_square\" is for surveys, and this table has case counts");
  }
  const std::size_t reporting = request.counting.first_slot;
  for (const std::size_t slot : {reporting, reporting + 1}) {
    if (!observations.counts.empty() ||
        (!is_set(scenario.values[slot]) && !scenario.is_varied(slot)))
      continue;
    reject(scenario.slots[slot].where, "{} is for case counts, and this table has surveys",
           scenario.slots[slot].key);
  }
  if (scenario.values[reporting] == 0)
    reject(scenario.slots[reporting].where, "fit.reporting = 0: expected more than 0");
  if (request.sources[0].is_cumulative && observations.counts.empty()) {
    reject(request.where, "fit.cumulative is for case counts, and this table has surveys");
  }
}

/// Returns the values with each fitted key at the share `unit` of its range.
std::vector<double> values_at(const FitProblem& problem, double unit) {
  std::vector<double> values = problem.base;
  for (const FittedKey& key : problem.scenario.fit->keys)
    KeyScale{key, problem.scenario.slots[key.slot].parameter->is_whole()}.write(unit, values);
  return values;
}

/// Marks the surveys that came before a round on their own day, or warns if the user did not say.
void order_surveys_and_rounds(FitProblem& problem) {
  Scenario& scenario = problem.scenario;
  RoundsAndSurveys order(scenario, values_at(problem, 0.5));
  for (Survey& survey : problem.observations.surveys) {
    if (survey.days_followed == 0)
      survey.is_before_rounds = order.came_first(survey.where, survey.day);
  }
}

void review_sites(FitProblem& problem) {
  const std::vector<Survey>& surveys = problem.observations.surveys;
  const auto other = std::ranges::find_if(surveys, [&](const Survey& one) {
    return plain_name(one.site) != plain_name(surveys[0].site);
  });
  Remarks& remarks = problem.scenario.remarks;
  if (other == surveys.end() || !problem.scenario.sites().empty()) return;
  remarks.doubt(
      "site", other->where,
      "the surveys are from several sites or villages, such as '{}' and '{}', which are pooled as "
      "one; choose one with `where`, or give each a [[series]] with its `site`",
      surveys[0].site, other->site);
}

/// Warns of fitted keys that change nothing.
void review_keys(FitProblem& problem) {
  Scenario& scenario = problem.scenario;
  Scenario predicting = scenario;
  predicting.kernel = problem.kernel;
  const Model& model = model_of(scenario);
  std::vector<AgeGroup> ages;
  for (const Survey& survey : problem.observations.surveys) {
    if (survey.age && ages.empty()) ages.push_back(*survey.age);
  }
  const OutputSpec outputs(model, predicting, {scenario.days}, ages);
  const std::unique_ptr<System> system = model.make_system(predicting, outputs);
  const std::array settings{values_at(problem, 0.5), values_at(problem, 0.1),
                            values_at(problem, 0.9)};
  Remarks& remarks = scenario.remarks;
  for (const FittedKey& key : scenario.fit->keys) {
    if (key.slot >= scenario.fit->counting.first_slot) continue;
    const std::array tried{settings[0][key.slot], settings[1][key.slot], settings[2][key.slot],
                           key.min, key.max};
    review_effect(scenario, *system, key.slot, tried, settings, remarks);
  }
}

bool can_predict(const FitProblem& problem) {
  const std::atomic<bool> never_stop = false;
  const Position middle(problem.scenario.fit->keys.size(), 0.5);
  return Likelihood(problem, never_stop).deviance(middle) < impossible;
}

}  // namespace

FitProblem pose_fit(const Scenario& scenario) {
  require_for_fit(scenario);
  const FitRequest& request = scenario.fit.value();
  FitProblem problem{scenario};
  problem.observations = read_observations(request.sources[0], scenario, problem.scenario.remarks);
  check_observations(scenario, request, problem.observations);
  problem.notes = problem.observations.notes;
  problem.base = base_values(scenario, problem.notes);
  const bool can_simulate = scenario.kernel != Kernel::deterministic &&
                            !problem.observations.surveys.empty() &&
                            !problem.observations.are_conversions();
  if (!can_simulate) {
    require_of_model(
        scenario, Capability::deterministic_kernel, request.where,
        "a fit to counts of cases or to conversions needs a prediction without chance");
  }
  const bool must_simulate = !can(scenario, Capability::deterministic_kernel);
  if (can_simulate && (must_simulate || !can_predict(problem))) {
    FitProblem simulated = problem;
    simulated.kernel = scenario.kernel;
    simulated.replicates = std::min(scenario.replicates, max_replicates);
    if (must_simulate || can_predict(simulated)) problem = std::move(simulated);
  }
  review_sites(problem);
  review_keys(problem);
  try {
    order_surveys_and_rounds(problem);
  } catch (const InputError&) {
    // If no values give valid rounds, the search says so.
  }
  return problem;
}

}  // namespace fadeout

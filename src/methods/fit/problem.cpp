#include "methods/fit/problem.hpp"

#include "design/design.hpp"
#include "methods/fit/likelihood.hpp"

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
                                       : Where{request.observations.string()},
           "day {} is after the scenario's last day, {}; raise `days`", last, scenario.days);
  }
  if (request.chi_square && !observations.counts.empty()) {
    reject(request.where,
           "objective = \"chi_square\" is for surveys, and this table has case counts");
  }
}

bool can_predict(const FitProblem& problem) {
  const std::atomic<bool> never_stop = false;
  const Point middle(problem.scenario.fit->keys.size(), 0.5);
  return Likelihood(problem, never_stop).deviance(middle) < impossible;
}

}  // namespace

FitProblem pose_fit(const Scenario& scenario) {
  if (!scenario.fit || scenario.fit->keys.empty()) {
    reject({scenario.source},
           "there is nothing to fit; add [fit] with observations, and [fit.parameters]");
  }
  const FitRequest& request = *scenario.fit;
  FitProblem problem{
      scenario, read_observations(request.observations, scenario.start_date, request.date_order)};
  check_observations(scenario, request, problem.observations);
  problem.notes = problem.observations.notes;
  problem.base = base_values(scenario, problem.notes);
  if (can_predict(problem) || problem.observations.surveys.empty() ||
      scenario.kernel == Kernel::deterministic) {
    return problem;
  }
  FitProblem simulated = problem;
  simulated.kernel = scenario.kernel;
  simulated.replicates = std::min(scenario.replicates, max_replicates);
  return can_predict(simulated) ? simulated : problem;
}

}  // namespace fadeout

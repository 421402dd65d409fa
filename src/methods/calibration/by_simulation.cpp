#include "methods/calibration/by_simulation.hpp"

#include <algorithm>
#include <cmath>

#include "methods/calibration/search.hpp"
#include "scenario/places.hpp"

namespace fadeout {
namespace {

/// Returns the value that each site's factor multiplies. For a whole region it is the highest.
std::vector<double> levels_in(const Scenario& scenario, Values values, const Observed& observed) {
  const Parameter& key = *scenario.schema->transmission[0];
  std::vector<double> levels;
  for (std::size_t place = 0; place < std::max<std::size_t>(scenario.places.size(), 1); ++place) {
    const double given =
        place_value(scenario, values, place, scenario.parameters.slot(key).value());
    levels.push_back(is_set(given) ? given : 1);
    if (given == 0 && observed.wanted()[observed.is_by_place() ? place : 0] > 0) {
      reject(scenario.calibration.where, "[calibrate] multiplies {0}, which is 0; leave {0} out{1}",
             key.key, in_place(scenario, place));
    }
  }
  return observed.is_by_place() ? levels : std::vector{std::ranges::max(levels)};
}

/// Returns the tolerance that the user asks for, or that a table has. It is unset otherwise.
double stated_tolerance(const Scenario& scenario, Values values) {
  constexpr double of_a_table = 0.003;
  const double given = scenario.calibration.given(values, keys::tolerance);
  return !is_set(given) && scenario.calibration.table.exists() ? of_a_table : given;
}

Goal goal_for(const Scenario& scenario, double wanted, double level, double tolerance) {
  // Below this level of transmission, nobody would be infected in any feasible population.
  constexpr double least_level = 1e-4;
  // A low prevalence needs a smaller error.
  if (!is_set(tolerance)) tolerance = 0.0011 * std::clamp(std::sqrt(4 * wanted), 0.1, 1.0);
  if (level == 0) return {wanted, tolerance, 1, 1};
  return {wanted, tolerance, least_level / level, scenario.schema->transmission[0]->max / level};
}

[[noreturn]] void refuse_miss(const Scenario& scenario, Values values, const Miss& miss,
                              double wanted) {
  const Parameter& level = *scenario.schema->transmission[0];
  const std::string found = rounded_text(miss.found, 2);
  const std::string why =
      !miss.is_stuck ? fmt::format(
                           "the search did not settle, and its last try gave {}; prevalence may "
                           "jump there, as it does where small runs or their mosquitoes die out",
                           found)
      : miss.found < wanted
          ? fmt::format("the highest, {}, gives {} by microscopy; check the ages of the survey",
                        number_text(level.max), found)
          : fmt::format(
                "even the lowest gives {}, from imported cases; raise the target, or lower the "
                "movement, the importation or mosquito_factor",
                found);
  reject_target(scenario, values, miss.site, wanted,
                fmt::format("no {} gives this{}; {}", level.key,
                            scenario.calibrates_each_place()
                                ? fmt::format(" in '{}'", scenario.places[miss.site].name)
                                : "",
                            why));
}

SearchResult search_for(const SearchProblem& problem, Values values, double level) {
  const Scenario& scenario = problem.scenario;
  if (problem.observed.is_by_place() || problem.goals[0].prevalence == 0 ||
      scenario.revision < regression_revision)
    return search_by_steps(problem);
  constexpr double fewest_people = 1000;
  const double few = std::max(std::round(problem.people / 10), fewest_people);
  const bool starts_small = can_be_resized(scenario, values) && 2 * few <= problem.people;
  const double guess = problem.of_run({}, {0, 1}).at(0);
  return search_by_regression(problem, is_set(guess) ? guess / level : 1,
                              starts_small ? few : problem.people);
}

}  // namespace

Calibration calibrate_by_simulation(const Scenario& scenario, Values values,
                                    const ValuesOfRun& of_run) {
  const Observed observed = observed_by_runs(scenario, values);
  const double tolerance = stated_tolerance(scenario, values);
  SearchProblem problem{
      scenario, observed, {}, people_in_a_run(scenario, values), is_set(tolerance) ? 1e8 : 3e6,
      of_run};
  const std::vector<double> levels = levels_in(scenario, values, observed);
  for (std::size_t site = 0; site < levels.size(); ++site)
    problem.goals.push_back(goal_for(scenario, observed.wanted()[site], levels[site], tolerance));
  const SearchResult result = search_for(problem, values, levels[0]);
  if (result.miss)
    refuse_miss(scenario, values, *result.miss, observed.wanted()[result.miss->site]);
  Calibration found{result.factors, observed.levelled(result.values)};
  found.fit.insert(found.fit.begin(), result.error);
  return found;
}

}  // namespace fadeout

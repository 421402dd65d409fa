#include "methods/inference/observation_review.hpp"

#include <cmath>

#include "methods/rounds_and_surveys.hpp"
#include "scenario/burden.hpp"
#include "scenario/limits.hpp"
#include "scenario/places.hpp"

namespace fadeout {
namespace {

bool has_fitted_population(const Scenario& scenario) {
  return scenario.fit && std::ranges::any_of(scenario.fit->keys, [&](const FittedKey& key) {
           return scenario.shared_slot(key.slot) == scenario.top.first_slot;
         });
}

void compare_with_people(Scenario& scenario, Values values, const Observation& one) {
  const double all = total_population(scenario, values);
  const auto real = real_people_in(scenario, values, burden_year_of(scenario, one.day));
  const double simulated = one.place == Observation::everywhere
                               ? all
                               : place_value(scenario, values, static_cast<std::size_t>(one.place),
                                             scenario.top.first_slot);
  const double people = real ? std::round(simulated * real->all / all) : simulated;
  if (one.is_survey() || one.found <= people) return;
  const std::string text = fmt::format(
      "{} cases are more than the {} people; raise `population`, or if the simulated people stand "
      "for more, give those as burden.people",
      number_text(one.found), number_text(people));
  // In a long time, people can be cases more than once.
  constexpr double days_between_cases = 60;
  if (one.found > people * std::max((one.day - one.after) / days_between_cases, 1.0))
    reject(one.where, "{}", text);
  scenario.remarks.doubt("population", one.where, "{}", text);
}

}  // namespace

void review_observations(Scenario& scenario, Values values,
                         std::vector<Observation>& observations) {
  RoundsAndSurveys order(scenario, values);
  const bool knows_people = !has_fitted_population(scenario);
  for (Observation& one : observations) {
    if (knows_people) compare_with_people(scenario, values, one);
    one.is_before_rounds = one.is_survey() && order.came_first(one.where, one.day);
    if (one.evening() >= 0) continue;
    reject(one.where,
           "runs are first read after the rounds of day 0, and this survey came before them; "
           "start the scenario a day earlier");
  }
  std::ranges::stable_sort(observations, {}, &Observation::evening);
}

void review_counting(const Scenario& scenario,
                     std::span<const std::vector<Observation>> districts) {
  if (!scenario.fit) return;
  const auto any_is_survey = [&](bool wanted) {
    return std::ranges::any_of(districts, [&](const std::vector<Observation>& own) {
      return std::ranges::count(own, wanted, &Observation::is_survey) > 0;
    });
  };
  const Section& counting = scenario.fit->counting;
  for (std::size_t slot = counting.first_slot; counting.holds(slot); ++slot) {
    if (!scenario.has_value(slot)) continue;
    const auto& [name, key, where] = std::tie(
        scenario.slots[slot].key, scenario.slots[slot].parameter, scenario.slots[slot].where);
    if (key == &keys::drift) {
      require(scenario, Capability::drift, where, name);
    } else if (key == &keys::reporting && can(scenario, Capability::surveillance)) {
      reject(where,
             "fit.reporting: the {} model counts treated clinical cases by a key of its own; give "
             "`reporting` under [parameters] or [fit.parameters]",
             scenario.schema->model);
    } else if (key == &keys::reporting && scenario.values[slot] == 0) {
      reject(where, "fit.reporting = 0: expected more than 0");
    } else if (const bool is_for_surveys = key == &keys::survey_overdispersion;
               !any_is_survey(is_for_surveys)) {
      reject(where, "{} is for {}, and the observations have none", name,
             is_for_surveys ? "surveys" : "case counts");
    }
  }
}

std::string observation_text(const Observation& observation) {
  const std::string found = number_text(observation.found);
  return fmt::format(
      "{} ({})", observation.where.text(),
      observation.is_survey()
          ? fmt::format("{} positive of {}", found, number_text(observation.examined))
          : found + (observation.found == 1 ? " case" : " cases"));
}

}  // namespace fadeout

#include "methods/rounds_and_surveys.hpp"

#include "scenario/tables/row_times.hpp"
#include "simulation/keys.hpp"
#include "simulation/rounds.hpp"

namespace fadeout {

RoundsAndSurveys::RoundsAndSurveys(Scenario& scenario, Values values) : scenario_(scenario) {
  for (const Intervention& one : scenario.interventions) {
    // All else takes days to show.
    const bool shows =
        one.type == "mass_treatment" || one.type == "case_detection" || one.type == "importation";
    if (!shows || is_continuous({scenario, one, values}, one)) continue;
    for (const auto& [day, last] : active_spans(scenario, one, values))
      rounds_.emplace(day, one.name);
  }
}

bool RoundsAndSurveys::came_first(const Where& where, int day) {
  const auto round = rounds_.find(day);
  if (round == rounds_.end()) return false;
  if (scenario_.fit && scenario_.fit->surveys_before_rounds)
    return *scenario_.fit->surveys_before_rounds;
  scenario_.remarks.warnings.push_back(fmt::format(
      "{}: this survey is on the day of a round of '{}', {}, and is fitted as taken after it; if "
      "it came first, put surveys_before_rounds = true under [fit], and otherwise false",
      where.text(), round->second, TimeFrame{scenario_.start_date}.day_text(day)));
  rounds_.clear();
  return false;
}

}  // namespace fadeout

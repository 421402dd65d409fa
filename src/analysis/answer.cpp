#include "analysis/answer.hpp"

#include "analysis/advice.hpp"
#include "analysis/answer_in_words.hpp"
#include "analysis/places.hpp"
#include "analysis/strategies.hpp"
#include "analysis/surveillance.hpp"
#include "analysis/worth_knowing.hpp"

namespace fadeout {
namespace {

void write_case_classes(TableWriter& out, const StoredStudy& study, const TableOptions& options) {
  TableBuilder table(study, options);
  for (const std::string name : {"imported", "introduced", "indigenous", "relapsing"})
    table.read({name + "_cases_mean", name}, name + "_cases_mean");
  table.write(out, "cases", "Mean cases in a run, by where they were caught:");
}

void write_strategies(TableWriter& out, const StoredStudy& study, const TableOptions& options) {
  TableBuilder table(study, options);
  add_spending(table, study, true);
  table.write(out, "averted",
              fmt::format("{} the first strategy, '{}':",
                          study.defined_outcome(quantities::clinical_cases.name)
                              ? "Clinical cases and costs against"
                              : "Against",
                          study.scenario.strategies[0].name));
}

std::vector<std::string> in_turn(std::initializer_list<std::vector<std::string>> lists) {
  std::vector<std::string> all;
  for (const std::vector<std::string>& list : lists)
    all.insert(all.end(), list.begin(), list.end());
  return all;
}

}  // namespace

std::string headline_title(const Headline& headline) {
  if (headline.heading == "fade-out" || headline.outcome == quantities::final_prevalence.name)
    return "";
  return fmt::format("The chance {}:", headline.phrase);
}

void write_headline_table(TableWriter& out, const StoredStudy& study, const Headline& headline,
                          const TableOptions& options) {
  TableBuilder table(study, options);
  const auto add_mean = [&](const Quantity& outcome) {
    if (const auto index = study.defined_outcome(outcome.name))
      table.read_mean(*index, std::string(outcome.label));
  };
  if (headline.outcome != quantities::final_prevalence.name) {
    table.add_figures({headline.outcome, headline.heading}, figures_of(study, headline.outcome));
    add_difference(table, study, study.defined_outcome(headline.outcome).value(), options);
    for (const Headline& other : other_chances(study, headline.outcome))
      table.read({other.outcome, other.heading}, other.outcome);
    if (!has_importation(study))
      table.read({"fadeout_day_median", "median day"}, "fadeout_day_median");
    add_mean(quantities::final_prevalence);
  } else {
    for (const Quantity* outcome :
         {&quantities::final_prevalence, &quantities::peak_prevalence, &quantities::new_cases})
      add_mean(*outcome);
    add_difference(table, study, OutputSpec::new_cases, options);
  }
  if (study.file.has("precision_reached")) add_precision(table, study);
  for (std::size_t outcome = 0; outcome < study.outcome_names.size(); ++outcome) {
    if (is_shown_of_model(study, outcome)) add_mean(study.outcome(outcome));
  }
  table.read({"baseline_prevalence", "baseline"}, "baseline_prevalence");
  if (study.scenario.strategies.empty() && study.scenario.has_costs())
    add_spending(table, study, true);
  table.write(out, "points", headline_title(headline));
}

std::vector<std::string> write_answer(TableWriter& out, const StoredStudy& study,
                                      const TableOptions& options) {
  const bool has_strategies = study.file.has("cases_averted");
  std::vector<std::string> notes = advice_on(study);
  if (options.for_people) {
    const Answer answer(study);
    const Sentences& sentences = answer.sentences;
    notes = in_turn({sentences.detail, sentences.costs, sentences.meaning, notes});
    out.say(sentences.opening());
    if (answer.burden) answer.burden->write(out, study, options);
    if (leads_with_burden(study))
      out.say("The next tables are of the simulated people, over the whole run.");
    write_headline_table(out, study, headline_of(study), options);
    if (study.file.has("imported_cases_mean")) write_case_classes(out, study, options);
    if (shows_surveillance(study)) write_surveillance(out, study, options);
    if (has_strategies) write_strategies(out, study, options);
  } else {
    write_points(out, study, options);
  }
  if (has_strategies && study.layout.rows() > 1) write_strategy_totals(out, study, options);
  if (options.for_people && study.file.has("prevalence_by_place"))
    write_places(out, study, options);
  if (study.samples > 1) write_sensitivity(out, study, options);
  if (study.scenario.has_burden() && !options.for_people)
    BurdenTotals(study).write(out, study, options);
  if (has_uncertain_choice(study))
    write_information(out, study, Shape::rows, Choices(study).best() % study.layout.grid_size());
  return notes;
}

std::vector<std::string> write_short_answer(TableWriter& out, const StoredStudy& study) {
  constexpr std::size_t max_rows = 24;
  const Answer answer(study);
  std::vector<std::size_t> best = answer.choices.points_from_best();
  best.resize(std::min(best.size(), max_rows));
  std::ranges::sort(best);
  const TableOptions options{.points = best, .for_people = true};
  const bool is_cut = best.size() < study.points;
  const bool has_strategies = study.file.has("cases_averted");
  const bool has_totals = has_strategies && study.layout.rows() > 1;
  const bool has_places = study.file.has("prevalence_by_place");
  const bool is_of_burden = leads_with_burden(study);
  const bool lists_places =
      has_places && !is_of_burden && study.points * study.scenario.places.size() <= max_rows;

  out.say(answer.sentences.opening());
  if (has_totals && !is_of_burden) {
    write_strategy_totals(out, study, options);
    if (!is_cut) write_headline_table(out, study, headline_of(study), options);
  } else if (!is_of_burden) {
    if (is_cut)
      out.say(fmt::format("These are the best {} of the {} points.", max_rows, study.points));
    const bool leads_with_costs = is_about_burden(study);
    if (leads_with_costs) write_strategies(out, study, options);
    write_headline_table(out, study, headline_of(study), options);
    if (has_strategies && !leads_with_costs) write_strategies(out, study, options);
  }
  if (shows_surveillance(study) && !is_of_burden && !is_cut)
    write_surveillance(out, study, options);
  if (lists_places) write_places(out, study, options);
  if (answer.burden) answer.burden->write(out, study, {.max_points = max_rows, .for_people = true});

  std::vector<std::string> notes =
      in_turn({answer.sentences.detail, answer.sentences.costs, advice_on_answer(study),
               answer.keys ? write_leading_keys(out, study, *answer.keys)
                           : advice_on_sensitivity(study, outcomes_for_people(study))});
  std::vector<std::string> rest;
  if (is_of_burden) rest.emplace_back("the figures of the simulated people");
  if (is_cut) rest.push_back(fmt::format("all {} points", study.points));
  if (study.points > 1) rest.emplace_back("the differences between points");
  if (has_places && !lists_places) rest.emplace_back("the places");
  if (study.file.has("imported_cases_mean")) rest.emplace_back("where cases were caught");
  if (study.samples > 1) rest.emplace_back("every ranking of the uncertain keys");
  if (answer.burden && !answer.burden->frontier.places.empty() && study.layout.rows() > 1 &&
      !has_places && study.layout.grid_size() == 1)
    notes.emplace_back("`fadeout allocate FILE --budget B` chooses a strategy for each district.");
  // The R package puts its own call in place of this command.
  if (!rest.empty())
    notes.push_back(fmt::format("`fadeout summary FILE --all` adds {}.", listed(rest, "and")));
  return notes;
}

}  // namespace fadeout

#include "analysis/answer.hpp"

#include "analysis/places.hpp"
#include "analysis/strategies.hpp"

namespace fadeout {
namespace {

void write_case_classes(TableWriter& out, const StoredStudy& study, const TableOptions& options) {
  TableBuilder table(study, options);
  for (const std::string name : {"imported", "introduced", "indigenous"})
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
    table.read_interval(headline.outcome, headline.heading);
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

void write_answer(TableWriter& out, const StoredStudy& study, const TableOptions& options) {
  const bool has_strategies = study.file.has("cases_averted");
  if (options.for_people) {
    write_headline_table(out, study, headline_of(study), options);
    if (study.file.has("imported_cases_mean")) write_case_classes(out, study, options);
    if (has_strategies) write_strategies(out, study, options);
  } else {
    write_points(out, study, options);
  }
  if (has_strategies && study.layout.rows() > 1) write_strategy_totals(out, study, options);
  if (options.for_people && study.file.has("prevalence_by_place"))
    write_places(out, study, options);
  if (study.samples == 1) return;
  TableOptions for_indices = options;
  for_indices.max_points = options.max_ranked_points;
  write_sensitivity(out, study, for_indices);
}

}  // namespace fadeout

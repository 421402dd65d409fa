#include "analysis/surveillance.hpp"

#include "analysis/headline.hpp"
#include "analysis/phrases.hpp"

namespace fadeout {
namespace {

bool has_any(const StoredStudy& study, const std::string& data_set) {
  return study.file.has(data_set) && std::ranges::max(study.file.numbers(data_set)) > 0;
}

bool can_declare(const StoredStudy& study) {
  return has_any(study, "reported_cases_mean") && !leads_with_burden(study) &&
         study.scenario.days >= study.scenario.output.days_for_elimination() &&
         has_any(study, "declaration_probability");
}

}  // namespace

bool shows_surveillance(const StoredStudy& study) {
  if (!study.file.has("reported_cases_mean")) return false;
  const Scenario& scenario = study.scenario;
  const auto gives_reporting = [&](const Parameter* key) {
    return key->key == keys::reporting.key &&
           scenario.has_value_anywhere(scenario.parameters.slot(*key).value());
  };
  return study.file.has("tests_mean") || scenario.has_reactive_intervention() ||
         std::ranges::any_of(scenario.parameters.parameters, gives_reporting) ||
         (can_declare(study) &&
          headline_of(study).outcome == quantities::elimination_probability.name);
}

void write_surveillance(TableWriter& out, const StoredStudy& study, const TableOptions& options) {
  TableBuilder table(study, options);
  for (const Quantity* count : {&quantities::relapsing_cases, &quantities::reported_cases,
                                &quantities::tests, &quantities::doses}) {
    const std::string name = std::string(count->name) + "_mean";
    table.read({name, std::string(count->label)}, name);
  }
  for (const Quantity* chance :
       {&quantities::elimination_probability, &quantities::declaration_probability,
        &quantities::false_declaration_probability}) {
    const Headline own = headline_for(study, chance->name);
    if (can_declare(study)) table.read({own.outcome, own.heading}, own.outcome);
  }
  table.write(out, "surveillance", "What the programme sees and does, as means over the runs:");
}

std::vector<std::string> declaration_in_words(const StoredStudy& study, const Choices& choices) {
  if (!shows_surveillance(study) || !can_declare(study)) return {};
  const auto share_of = [&](const Quantity& chance) {
    return percent_in_words(
        Choices(study, std::string(chance.name)).figure_of(choices.best()).value);
  };
  return {
      fmt::format("Going by its reported cases, the programme would declare elimination in {} of "
                  "the runs{}; in {} of all runs it would do so wrongly.",
                  share_of(quantities::declaration_probability),
                  study.points > 1 ? " " + choices.name_of(choices.best()) : "",
                  share_of(quantities::false_declaration_probability))};
}

}  // namespace fadeout

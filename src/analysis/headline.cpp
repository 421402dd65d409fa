#include "analysis/headline.hpp"

#include <algorithm>

#include "analysis/ranking.hpp"

namespace fadeout {

std::string Headline::subject() const {
  if (outcome == quantities::final_prevalence.name) return phrase;
  const bool has_open_clause = phrase.find(", ") != std::string::npos;
  return "chance " + phrase + (has_open_clause ? "," : "");
}

bool has_importation(const StoredStudy& study) {
  return study.scenario.has_intervention("importation");
}

Headline headline_for(const StoredStudy& study, std::string_view outcome) {
  const std::string name(outcome);
  if (outcome == quantities::free_probability.name)
    return {name, "free at the end", "of being free of infection on the last day",
            "Chance of being free at the end"};
  if (outcome == quantities::elimination_probability.name) {
    const int days = study.scenario.output.days_for_elimination();
    const int years = days / days_per_year;
    const std::string span = days % days_per_year != 0 ? fmt::format("{} days", days)
                             : years == 1              ? "year"
                                                       : fmt::format("{} years", years);
    return {name, "eliminated",
            fmt::format("of elimination, with no indigenous case in the last {}", span),
            "Chance of elimination"};
  }
  if (outcome == quantities::declaration_probability.name)
    return {name, "declared", "of declaring elimination", "Chance of declaring elimination"};
  if (outcome == quantities::false_declaration_probability.name)
    return {name, "wrongly", "of declaring elimination wrongly", "Chance of a wrong declaration"};
  if (outcome != quantities::fadeout_probability.name)
    return {name, "final prevalence", "final prevalence", "Final prevalence"};
  if (has_importation(study))
    return {name, "ever free", "of ever being free of infection, which may return",
            "Chance of ever being free"};
  return {name, "fade-out", "that infection fades out", "Chance of fade-out"};
}

Headline headline_of(const StoredStudy& study) {
  if (!study.is_stochastic()) return headline_for(study, quantities::final_prevalence.name);
  const std::string& chosen = study.scenario.estimator.outcome;
  if (study.defined_outcome(chosen)) return headline_for(study, chosen);
  const bool can_return = has_importation(study) && !study.scenario.estimator.splitting &&
                          study.defined_outcome(quantities::free_probability.name);
  return headline_for(
      study, (can_return ? quantities::free_probability : quantities::fadeout_probability).name);
}

std::vector<Headline> other_chances(const StoredStudy& study, std::string_view headline) {
  const Scenario& scenario = study.scenario;
  const bool asks_elimination =
      scenario.output.elimination_days ||
      (has_importation(study) && scenario.days >= scenario.output.days_for_elimination());
  std::vector<Headline> others;
  const auto add = [&](const Quantity& chance, bool is_wanted) {
    if (is_wanted && chance.name != headline && study.defined_outcome(chance.name))
      others.push_back(headline_for(study, chance.name));
  };
  add(quantities::free_probability, has_importation(study));
  add(quantities::elimination_probability, asks_elimination);
  add(quantities::fadeout_probability, true);
  return others;
}

bool is_shown_of_model(const StoredStudy& study, std::size_t outcome) {
  if (outcome < OutputSpec::standard_outcomes ||
      outcome >= study.outputs.first_programme_outcome() ||
      study.outcome_names[outcome] == quantities::starting_prevalence.name)
    return false;
  const std::vector<double> means = study.file.numbers("outcome_mean");
  for (std::size_t at = outcome; at < means.size(); at += study.outcome_names.size()) {
    if (means[at] != 0) return true;
  }
  return false;
}

bool leads_with_burden(const StoredStudy& study) {
  return has_real_people(study.scenario) || study.defined_outcome(quantities::net_benefit.name);
}

bool is_about_burden(const StoredStudy& study) {
  if (leads_with_burden(study)) return true;
  const auto is_zero = [](double chance) { return chance == 0; };
  return study.file.has("cases_averted") &&
         study.defined_outcome(quantities::clinical_cases.name) &&
         std::ranges::all_of(study.file.numbers("fadeout_probability"), is_zero) &&
         std::ranges::all_of(study.file.numbers("elimination_probability"), is_zero);
}

std::string deciding_outcome(const StoredStudy& study) {
  if (leads_with_burden(study)) {
    for (const Quantity* one :
         {&quantities::net_benefit, &quantities::total_dalys, &quantities::total_cases}) {
      if (study.defined_outcome(one->name)) return std::string(one->name);
    }
  }
  return is_about_burden(study) && study.layout.strategies() > 1
             ? std::string(quantities::clinical_cases.name)
             : headline_of(study).outcome;
}

std::vector<std::size_t> outcomes_for_people(const StoredStudy& study) {
  const std::string headline = headline_of(study).outcome;
  const std::vector<Headline> others = other_chances(study, headline);
  const std::vector<double> verdicts =
      study.file.has("index_verdict") ? study.file.numbers("index_verdict") : std::vector<double>{};
  const auto has_indices = [&](std::size_t outcome) {
    for (std::size_t at = outcome; at < verdicts.size(); at += study.outcome_names.size()) {
      if (Diagnosis{verdict_of(verdicts[at])}.has_indices()) return true;
    }
    return false;
  };
  std::vector<std::size_t> outcomes;
  if (leads_with_burden(study)) {
    // The gains come last, and the net benefit last of all.
    const std::size_t first =
        study.layout.strategies() > 1 ? study.outputs.outcomes.size() : study.outputs.first_total();
    for (std::size_t i = study.outcome_names.size(); i-- > first;) {
      if (study.outcome(i).scale != Scale::real_cost) outcomes.push_back(i);
    }
    return outcomes;
  }
  for (std::size_t i = 0; i < study.outcome_names.size(); ++i) {
    const std::string& name = study.outcome_names[i];
    const bool is_chance = study.outcome(i).scale == Scale::probability;
    if (is_chance && name == headline) {
      outcomes.insert(outcomes.begin(), i);
    } else if (i < OutputSpec::standard_outcomes || is_shown_of_model(study, i) ||
               (i >= study.outputs.first_programme_outcome() &&
                (is_chance ? std::ranges::count(others, name, &Headline::outcome) > 0
                           : has_indices(i)))) {
      outcomes.push_back(i);
    }
  }
  return outcomes;
}

}  // namespace fadeout

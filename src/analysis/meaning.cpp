#include "analysis/meaning.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/burden_in_words.hpp"
#include "analysis/headline.hpp"
#include "analysis/phrases.hpp"
#include "scenario/posterior.hpp"
#include "scenario/text.hpp"
#include "simulation/course.hpp"
#include "stats/interval.hpp"

namespace fadeout {
namespace {

std::string span_of_shares(std::span<const double> shares) {
  const std::string low = percent_in_words(std::ranges::min(shares), 3);
  const std::string high = percent_in_words(std::ranges::max(shares), 3);
  return low == high ? low : low + " to " + high;
}

void explain_chances(const StoredStudy& study, std::vector<std::string>& lines) {
  if (!study.is_stochastic()) {
    lines.emplace_back("The deterministic kernel never fades out, so prevalence is the answer.");
    return;
  }
  const bool has_relapses = study.outputs.find(quantities::relapsing_cases.name) != nullptr;
  if (has_relapses) {
    lines.emplace_back(
        "A run is free of infection only once its last hypnozoite is gone, but relapses do not "
        "count against elimination.");
  } else if (!has_importation(study) && !is_about_burden(study)) {
    lines.emplace_back("A run fades out on its first day without infection.");
  }
  for (const Headline& other : other_chances(study, headline_of(study).outcome)) {
    if (other.outcome == quantities::elimination_probability.name) {
      lines.push_back(replaced(other.phrase, "of elimination, with", "Elimination means") + '.');
    } else if (other.outcome == quantities::fadeout_probability.name && has_importation(study) &&
               study.points == 1) {
      lines.push_back(fmt::format("The chance of ever being free is {}.",
                                  span_of_shares(study.file.numbers(other.outcome))));
    }
  }
}

void explain_calibration(const StoredStudy& study, std::vector<std::string>& lines) {
  const Scenario& scenario = study.scenario;
  if (!scenario.calibrates()) return;
  if (scenario.calibration.table.exists()) {
    lines.emplace_back("Transmission is scaled to the mean prevalence of the surveys.");
    return;
  }
  const auto has = [&](const Parameter& key) {
    return scenario.has_value(scenario.calibration.slot(key).value());
  };
  std::vector<double> targets;
  for (std::size_t slot = 0; slot < scenario.slots.size(); ++slot) {
    if (scenario.slots[slot].parameter != &keys::target_prevalence) continue;
    std::ranges::copy_if(scenario.is_varied(slot) ? study.file.numbers(scenario.slots[slot].key)
                                                  : std::vector{scenario.values[slot]},
                         std::back_inserter(targets), is_set);
  }
  if (targets.empty()) return;
  lines.push_back(fmt::format(
      "Transmission is scaled to a prevalence of {}{}, {}.", span_of_shares(targets),
      has(keys::target_min_age) || has(keys::target_max_age) ? " in the ages surveyed" : "",
      has(keys::target_day) ? "on the day of the survey" : "on average over a year"));
}

void explain_forecast(const StoredStudy& study, std::vector<std::string>& lines) {
  lines.push_back(fmt::format(
      "The figures are averages over {} draws from the fit. What the keys allow is the central 95% "
      "of the draws, each of which also has a past of its own.",
      amount_in_words(static_cast<double>(study.samples))));
  const Posterior& posterior = *study.scenario.uncertainty.posterior;
  const auto drift = posterior.fixed.find("fit.drift");
  const double days_ahead = study.scenario.days - posterior.districts[0].days.back();
  const double steps = days_ahead / drift_days;
  if (drift == posterior.fixed.end() || drift->second == 0 || steps < 1) return;
  lines.push_back(fmt::format(
      "Transmission goes on drifting after the data end, and by the last day 95% of the runs have "
      "it within a factor of {} of where it was.",
      rough_amount(std::exp(normal_975 * drift->second * std::sqrt(steps)), 2)));
}

}  // namespace

std::vector<std::string> meaning_in_words(const StoredStudy& study) {
  std::vector<std::string> lines;
  if (!leads_with_burden(study)) explain_chances(study, lines);
  if (study.scenario.has_burden())
    std::ranges::move(meaning_of_burden(study), std::back_inserter(lines));
  explain_calibration(study, lines);
  if (study.file.has("baseline_prevalence") && !leads_with_burden(study)) {
    lines.push_back(fmt::format("Before any intervention, prevalence on day 0 is {}.",
                                span_of_shares(study.file.numbers("baseline_prevalence"))));
  }
  if (study.scenario.uncertainty.posterior) {
    explain_forecast(study, lines);
  } else if (study.samples > 1) {
    lines.push_back(
        fmt::format("The figures are averages over {} samples of the uncertain keys, and what the "
                    "keys allow is the central 95% of the samples.",
                    amount_in_words(static_cast<double>(study.samples))));
  }
  return lines;
}

}  // namespace fadeout

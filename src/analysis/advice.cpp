#include "analysis/advice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "analysis/headline.hpp"
#include "analysis/places.hpp"
#include "analysis/ranking.hpp"
#include "scenario/places.hpp"
#include "scenario/text.hpp"
#include "simulation/rounds.hpp"

namespace fadeout {
namespace {

std::string at_points(std::size_t count, std::size_t points) {
  if (points == 1) return "";
  return count == points ? " at every point" : fmt::format(" at {} of {} points", count, points);
}

void advise_on_meaning(const StoredStudy& study, std::vector<std::string>& advice) {
  const Scenario& scenario = study.scenario;
  if (scenario.kernel == Kernel::deterministic) return;
  const std::string headline = headline_of(study).outcome;
  if (has_importation(study)) {
    const std::string_view remedy =
        study.file.has("free_probability")
            ? ""
            : " See the final prevalence, or run the scenario again with --force.";
    advice.push_back(fmt::format("{}{}", importation_caveat, remedy));
  }
  if (scenario.output.elimination_days || headline == quantities::elimination_probability.name) {
    if (auto text = short_run_caveat(scenario)) advice.push_back(std::move(*text));
  }
  const auto is_unanimous = [](const Interval& fadeout) {
    return fadeout.value == 0 || fadeout.value == 1;
  };
  if (study.samples > 1 &&
      std::ranges::any_of(study.intervals(headline_of(study).outcome), is_unanimous)) {
    advice.emplace_back(
        "Where a chance is 0 or 1, its interval is wide because a sample not yet drawn might "
        "differ; more samples narrow it, and more replicates do not.");
  }
}

void advise_on_ranges(const StoredStudy& study, std::vector<std::string>& advice) {
  // The ends of a 95% range rest on one sample in 40.
  constexpr std::size_t fewest_samples = 40;
  if (study.samples == 1) return;
  if (study.is_stochastic() && std::ranges::min(study.file.numbers("replicates_run")) == 1) {
    advice.emplace_back(
        "One replicate cannot tell the keys' effect from chance, so what the keys allow includes "
        "chance, and a probability has no range; run at least two replicates.");
  } else if (study.is_stochastic() && study.layout.strategies() > 1 &&
             !study.file.has("replicate")) {
    advice.emplace_back(
        "The file has no single runs, so the chance that a strategy is best, and the value of "
        "knowing the keys, include the replicates' noise.");
  }
  if (study.samples < fewest_samples) {
    advice.push_back(
        fmt::format("With only {} samples, the keys may allow more than is shown; draw {} or more.",
                    study.samples, fewest_samples));
  }
}

void advise_on_calibration(const StoredStudy& study, std::vector<std::string>& advice) {
  if (!study.scenario.calibrates()) return;
  const auto full = static_cast<std::size_t>(std::ranges::count_if(
      study.file.numbers("baseline_prevalence"), [](double share) { return share > 0.999; }));
  if (full == 0) return;
  advice.push_back(
      fmt::format("To match its prevalence, calibration starts with everyone infected{}. Check "
                  "that the earlier rounds are not overstated.",
                  at_points(full, study.points)));
}

void advise_on_zeros(const StoredStudy& study, std::vector<std::string>& advice) {
  std::size_t zeros = 0;
  double bound = 0;
  for (const Interval& fadeout : study.intervals("fadeout_probability")) {
    if (fadeout.value != 0) continue;
    ++zeros;
    bound = std::max(bound, fadeout.high);
  }
  // A strategy of doing nothing is expected to fail, and with importation fade-out is not the
  // question.
  if (is_about_burden(study)) return;
  const bool is_expected = zeros < study.points && !study.scenario.strategies.empty();
  if (zeros > 0 && !study.scenario.places.empty() && !study.scenario.estimator.splitting) {
    advice.emplace_back("A region fades out only when all of its places are free at once.");
  }
  if (zeros == 0 || is_expected ||
      headline_of(study).outcome != quantities::fadeout_probability.name)
    return;
  const std::string where = replaced(at_points(zeros, study.points), "every", "any");
  advice.push_back(
      study.scenario.estimator.splitting
          ? fmt::format(
                "Even with splitting, no run faded out{}. That may be impossible by the last "
                "day; if not, raise estimator.particles.",
                where)
          : fmt::format(
                "No run faded out{}, so the probability is below {:.2g} (95% upper bound). "
                "To estimate so small a chance, use splitting: [estimator] method = \"splitting\".",
                where, bound));
}

/// Looks for points that start endemic and often fade out, although no intervention acts.
void advise_on_idle_fadeouts(const StoredStudy& study, std::vector<std::string>& advice) {
  // With fewer cases, or more rarely, a fade-out by chance surprises nobody.
  constexpr double endemic_cases = 50;
  constexpr double often = 0.2;
  const Scenario& scenario = study.scenario;
  if (!scenario.equilibrium || !study.file.has("baseline_prevalence")) return;
  const std::vector<double> baseline = study.file.numbers("baseline_prevalence");
  const std::vector<double> chance = study.file.numbers("fadeout_probability");
  const auto is_idle_fadeout = [&](std::size_t point) {
    if (!(chance[point] >= often)) return false;
    const std::vector<double> values = study.values_at(point);
    const auto acts = [&](const Intervention& one) {
      return one.type != "importation" &&
             (!scenario.places.empty() || can_act(scenario, one, values));
    };
    return baseline[point] * total_population(scenario, values) >= endemic_cases &&
           std::ranges::none_of(scenario.interventions, acts);
  };
  // One such point is enough, and the first strategy is the likeliest to do nothing.
  constexpr std::size_t max_looked_at = 256;
  const std::size_t step = study.points / max_looked_at + 1;
  for (std::size_t point = 0; point < study.points; point += step) {
    if (!is_idle_fadeout(point)) continue;
    advice.push_back(
        fmt::format("Infection starts endemic{}, and yet fades out in {:.0f}% of the runs with no "
                    "intervention. "
                    "Check that the {} and the population are what you mean.",
                    study.points > 1 ? fmt::format(" at point {}", point) : "", 100 * chance[point],
                    scenario.series.empty() && scenario.seasons.empty() ? "level of transmission"
                                                                        : "seasons or series"));
    return;
  }
}

void advise_on_precision(const StoredStudy& study, std::vector<std::string>& advice) {
  const std::vector<double> flags = study.file.numbers("precision_reached");
  const auto capped = static_cast<std::size_t>(std::ranges::count(flags, 0));
  const std::string precision =
      number_text(study.scenario.estimator.precision) +
      (leads_with_burden(study)
           ? ", which is for the simulated people's chance and not for the burden,"
           : "");
  if (capped < study.points) {
    advice.push_back(fmt::format("The precision of {} was reached{}.", precision,
                                 at_points(study.points - capped, study.points)));
  }
  if (capped == 0) return;
  // A forecast cannot have more samples than its fit has draws.
  const bool has_more_samples = study.samples > 1 && !study.scenario.uncertainty.posterior;
  advice.push_back(fmt::format(
      "The replicates came to their cap before the precision of {} was reached{}; raise {}.",
      precision, at_points(capped, study.points),
      has_more_samples ? "uncertainty.samples, or replicates" : "replicates"));
}

void advise_on_indices(const StoredStudy& study, std::span<const std::size_t> shown,
                       std::vector<std::string>& advice) {
  const std::vector<double> verdicts = study.file.numbers("index_verdict");
  const std::size_t count = study.outcome_names.size();
  std::map<std::pair<std::size_t, Verdict>, std::size_t> points;
  for (std::size_t i = 0; i < verdicts.size(); ++i) ++points[{i % count, verdict_of(verdicts[i])}];
  // Outcomes with the same finding share a note.
  std::map<std::pair<Verdict, std::size_t>, std::vector<std::string>> outcomes;
  for (const auto& [finding, number] : points) {
    const auto [outcome, verdict] = finding;
    if (verdict == Verdict::sound || verdict == Verdict::undefined ||
        std::ranges::count(shown, outcome) == 0)
      continue;
    // Under the first strategy, a gain is 0 by definition.
    const bool is_gain =
        verdict == Verdict::constant && study.outcome(outcome).scale == Scale::gain;
    const std::size_t own = number - (is_gain ? study.points / study.layout.strategies() : 0);
    if (own > 0) outcomes[{verdict, own}].push_back(study.outcome_names[outcome]);
  }
  for (auto first = outcomes.begin(); first != outcomes.end();) {
    const Verdict verdict = first->first.first;
    std::vector<std::string> parts;
    for (; first != outcomes.end() && first->first.first == verdict; ++first)
      parts.push_back(listed(first->second, "and") + at_points(first->first.second, study.points));
    advice.push_back(
        fmt::format("Sensitivity of {}: {}.", fmt::join(parts, ", and of "), explanation(verdict)));
  }
}

void advise_on_missing_indices(const StoredStudy& study, std::span<const std::size_t> shown,
                               std::vector<std::string>& advice) {
  Rankings rankings(study);
  std::map<std::string, std::set<std::size_t>> keys_by_reason;
  for (std::size_t point = 0; point < study.points; ++point) {
    for (const std::size_t outcome : shown) {
      const Ranking ranking = rankings.at(point, outcome);
      if (!ranking.has_indices()) continue;
      for (const std::size_t key : std::span(ranking.order).subspan(ranking.ranked)) {
        keys_by_reason[rankings.why_no_index(key)].insert(key);
      }
    }
  }
  const std::vector<std::string> keys = study.factors();
  for (const auto& [reason, positions] : keys_by_reason) {
    std::vector<std::string> names;
    for (const std::size_t key : positions) names.push_back(keys[key]);
    advice.push_back(fmt::format("Where {} no index, that is because {}.",
                                 listed(names, "and") + (names.size() == 1 ? " has" : " have"),
                                 reason));
  }
}

}  // namespace

std::optional<std::string> short_run_caveat(const Scenario& scenario) {
  if (scenario.days >= scenario.output.days_for_elimination()) return std::nullopt;
  return fmt::format(
      "Elimination needs {} days without an indigenous case, but the run has only {}, so any case "
      "on day 0 rules it out; raise `days`.",
      scenario.output.days_for_elimination(), scenario.days);
}

std::vector<std::string> advice_on_answer(const StoredStudy& study) {
  std::vector<std::string> advice;
  advise_on_zeros(study, advice);
  if (!leads_with_burden(study)) advise_on_meaning(study, advice);
  advise_on_ranges(study, advice);
  advise_on_calibration(study, advice);
  if (!leads_with_burden(study)) advise_on_idle_fadeouts(study, advice);
  std::ranges::move(advice_on_places(study), std::back_inserter(advice));
  if (study.file.has("precision_reached")) advise_on_precision(study, advice);
  return advice;
}

std::vector<std::string> advice_on_sensitivity(const StoredStudy& study,
                                               std::span<const std::size_t> outcomes) {
  std::vector<std::string> advice;
  if (!study.file.has("index_verdict")) return advice;
  advise_on_indices(study, outcomes, advice);
  advise_on_missing_indices(study, outcomes, advice);
  return advice;
}

std::vector<std::string> advice_on(const StoredStudy& study) {
  std::vector<std::string> advice = advice_on_answer(study);
  if (study.file.has("prevalence_by_place") &&
      study.points * study.scenario.places.size() > max_listed_places) {
    advice.emplace_back("`fadeout export FILE places` lists every place at every point.");
  }
  std::ranges::move(advice_on_sensitivity(study, outcomes_for_people(study)),
                    std::back_inserter(advice));
  return advice;
}

}  // namespace fadeout

#include "analysis/leading_keys.hpp"

#include <algorithm>

#include "analysis/advice.hpp"
#include "analysis/answer_in_words.hpp"
#include "analysis/headline.hpp"
#include "analysis/ranking.hpp"

namespace fadeout {
namespace {

constexpr std::size_t max_keys = 3;

/// Returns the key that comes first for an outcome at each point, where any does.
std::vector<std::optional<std::size_t>> leaders(const StoredStudy& study, Rankings& rankings,
                                                std::size_t outcome) {
  std::vector<std::optional<std::size_t>> found(study.points);
  for (std::size_t point = 0; point < study.points; ++point) {
    const Ranking ranking = rankings.at(point, outcome);
    if (ranking.has_indices() && ranking.ranked > 0) found[point] = ranking.order[0];
  }
  return found;
}

/// Returns the notes on this ranking.
std::vector<std::string> write_ranking(TableWriter& out, const StoredStudy& study,
                                       Rankings& rankings, std::size_t point, std::size_t outcome) {
  const std::vector<std::string> keys = study.uncertain_keys();
  const std::string& name = study.outcome_names[outcome];
  const std::string where = point_in_words(study, point);
  out.begin({"leading_keys",
             {"key",
              index_heading(deciding_index(study.scenario.uncertainty.sampling)),
              {"low", "95% low"},
              "high"},
             fmt::format("The uncertain keys that matter most for {}{}:",
                         name == headline_of(study).outcome ? "the answer" : name,
                         where.empty() ? "" : ", " + where)});
  const Ranking ranking = rankings.at(point, outcome);
  for (const std::size_t key : std::span(ranking.order).first(std::min(ranking.ranked, max_keys))) {
    const Interval index = rankings.index(point, outcome, key);
    out.row({keys[key], index.value, index.low, index.high});
  }
  std::vector<std::string> notes;
  if (ranking.verdict != Verdict::sound)
    notes.push_back(fmt::format("This ranking is unsure: {}.", explanation(ranking.verdict)));
  for (const std::size_t key : std::span(ranking.order).subspan(ranking.ranked))
    notes.push_back(
        fmt::format("{} is not ranked, because {}.", keys[key], rankings.why_no_index(key)));
  return notes;
}

}  // namespace

std::vector<std::string> write_leading_keys(TableWriter& out, const StoredStudy& study,
                                            std::span<const std::size_t> points) {
  Rankings rankings(study);
  std::vector<std::size_t> outcomes = outcomes_for_people(study);
  // The answer comes first, also where it is a prevalence or a number of clinical cases.
  const std::string answer = is_about_burden(study) ? std::string(quantities::clinical_cases.name)
                                                    : headline_of(study).outcome;
  std::ranges::stable_partition(
      outcomes, [&](std::size_t outcome) { return study.outcome_names[outcome] == answer; });

  for (std::size_t i = 0; i < outcomes.size(); ++i) {
    const auto first_keys = leaders(study, rankings, outcomes[i]);
    const auto point =
        std::ranges::find_if(points, [&](std::size_t one) { return first_keys[one].has_value(); });
    if (point == points.end()) continue;
    std::vector<std::string> notes = write_ranking(out, study, rankings, *point, outcomes[i]);
    std::ranges::move(advice_on_sensitivity(study, std::span(outcomes).first(i)),
                      std::back_inserter(notes));
    const auto ranked =
        std::ssize(first_keys) - std::ranges::count(first_keys, std::optional<std::size_t>());
    if (ranked > 1 && study.uncertain_keys().size() > 1) {
      const std::optional<std::size_t> key = first_keys[*point];
      notes.insert(
          notes.begin(),
          fmt::format("{} matters most at {} of the {} points where the keys have an effect.",
                      study.uncertain_keys()[key.value_or(0)], std::ranges::count(first_keys, key),
                      ranked));
    }
    return notes;
  }
  return advice_on_sensitivity(study, outcomes);
}

}  // namespace fadeout

#include "analysis/leading_keys.hpp"

#include <algorithm>

#include "analysis/advice.hpp"
#include "analysis/headline.hpp"
#include "analysis/phrases.hpp"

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

/// Returns the points of the best choice, from its best row, and then those of the next choice.
std::vector<std::size_t> points_by_choice(const Choices& choices) {
  std::vector<std::size_t> ranks(choices.order().size());
  for (std::size_t rank = 0; rank < ranks.size(); ++rank) ranks[choices.order()[rank]] = rank;
  std::vector<std::size_t> points = choices.points_from_best();
  std::ranges::stable_sort(points, {},
                           [&](std::size_t point) { return ranks[point % ranks.size()]; });
  return points;
}

std::string where_ranked(const StoredStudy& study, const LeadingKeys& keys) {
  const std::string where = point_in_words(study.scenario, study.layout, keys.point);
  return where.empty() ? "" : ", " + where;
}

}  // namespace

std::optional<LeadingKeys> leading_keys_of(const StoredStudy& study, const Choices& choices) {
  if (study.samples == 1) return std::nullopt;
  Rankings rankings(study);
  std::vector<std::size_t> outcomes = outcomes_for_people(study);
  // The answer comes first, also where it is a prevalence or a number of clinical cases.
  const std::string answer = is_about_burden(study) && !leads_with_burden(study)
                                 ? std::string(quantities::clinical_cases.name)
                                 : choices.outcome();
  std::ranges::stable_partition(
      outcomes, [&](std::size_t outcome) { return study.outcome_names[outcome] == answer; });

  const std::vector<std::size_t> points = points_by_choice(choices);
  for (auto outcome = outcomes.begin(); outcome != outcomes.end(); ++outcome) {
    const auto first_keys = leaders(study, rankings, *outcome);
    const auto point =
        std::ranges::find_if(points, [&](std::size_t one) { return first_keys[one].has_value(); });
    if (point == points.end()) continue;
    const auto count = [&](const std::optional<std::size_t>& key) {
      return static_cast<std::size_t>(std::ranges::count(first_keys, key));
    };
    return LeadingKeys{*point,
                       *outcome,
                       rankings.at(*point, *outcome),
                       {outcomes.begin(), outcome},
                       study.points - count(std::nullopt),
                       count(first_keys[*point])};
  }
  return std::nullopt;
}

std::vector<std::string> keys_in_words(const StoredStudy& study, const LeadingKeys& keys) {
  const Ranking& ranking = keys.ranking;
  if (ranking.verdict != Verdict::sound || ranking.ranked < 2) return {};
  const std::vector<std::string> names = study.factors();
  std::vector<std::string> lines{fmt::format(
      "Of the uncertain keys, {} ranks first for {}{}{}.", names[ranking.order[0]],
      study.outcome(keys.outcome).label, where_ranked(study, keys),
      ranking.is_close ? fmt::format(", though {} is within its interval", names[ranking.order[1]])
                       : "")};
  if (keys.ranked_points > 1) {
    lines.push_back(
        fmt::format("It matters most at {} of the {} points where the keys have an effect.",
                    keys.agreeing_points, keys.ranked_points));
  }
  return lines;
}

std::vector<std::string> write_leading_keys(TableWriter& out, const StoredStudy& study,
                                            const LeadingKeys& keys) {
  Rankings rankings(study);
  const std::vector<std::string> names = study.factors();
  const std::string& outcome = study.outcome_names[keys.outcome];
  const Ranking& ranking = keys.ranking;
  out.begin({"leading_keys",
             {"key",
              index_heading(deciding_index(study.scenario.uncertainty.sampling)),
              {"low", "95% low"},
              "high"},
             fmt::format("The uncertain keys that matter most for {}{}:",
                         outcome == headline_of(study).outcome ? "the answer"
                         : leads_with_burden(study) ? std::string(study.outcome(keys.outcome).label)
                                                    : outcome,
                         where_ranked(study, keys))});
  for (const std::size_t key : std::span(ranking.order).first(std::min(ranking.ranked, max_keys))) {
    const Interval index = rankings.index(keys.point, keys.outcome, key);
    out.row({names[key], index.value, index.low, index.high});
  }
  std::vector<std::string> notes;
  if (ranking.verdict != Verdict::sound)
    notes.push_back(fmt::format("This ranking is unsure: {}.", explanation(ranking.verdict)));
  for (const std::size_t key : std::span(ranking.order).subspan(ranking.ranked))
    notes.push_back(
        fmt::format("{} is not ranked, because {}.", names[key], rankings.why_no_index(key)));
  std::ranges::move(advice_on_sensitivity(study, keys.passed_over), std::back_inserter(notes));
  return notes;
}

}  // namespace fadeout

#include "analysis/solution_tables.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/advice.hpp"
#include "analysis/phrases.hpp"
#include "models/registry.hpp"
#include "results/point_labels.hpp"

namespace fadeout {
namespace {

/// Returns a text such as "the chance of fade-out to 75% or more".
std::string aim_of(const SolvedStudy& study, std::string_view preposition) {
  const Quantity outcome = solved_outcome(study);
  const double target = study.scenario.solve.value().target;
  const bool is_chance = outcome.scale == Scale::probability;
  return fmt::format("{} {} {} or {}", outcome.label, preposition,
                     is_chance || outcome.scale == Scale::share ? percent_in_words(target, 10)
                                                                : amount_in_words(target, 10),
                     is_chance || outcome.scale == Scale::gain ? "more" : "less");
}

std::string unsolved_in_words(const SolvedStudy& study, const std::string& key) {
  const bool is_always_met = std::ranges::all_of(study.solutions, [](const Solution& one) {
    return one.status == SolveStatus::met_throughout || one.status == SolveStatus::fixed;
  });
  return is_always_met
             ? fmt::format("Any value of {} within the bounds brings {}.", key, aim_of(study, "to"))
             : fmt::format("No value of {} within the bounds was found to bring {}.", key,
                           aim_of(study, "to"));
}

/// Gives the values at the points that have one: each of a few strategies, or else the two ends.
std::string values_in_words(const SolvedStudy& study, std::span<const std::size_t> found) {
  constexpr std::size_t max_named = 6;
  const Points layout(study.scenario);
  const auto value_at = [&](std::size_t point) { return study.solutions[point].value.value; };
  const auto at = [&](std::size_t point) {
    const std::string where = point_in_words(study.scenario, layout, point);
    return (found.size() == 1 ? amount_with_interval(study.solutions[point].value)
                              : amount_in_words(value_at(point))) +
           (where.empty() ? "" : " " + where);
  };
  if (found.size() == 1 || (layout.size() == layout.strategies() && found.size() <= max_named)) {
    std::vector<std::string> parts;
    std::ranges::transform(found, std::back_inserter(parts), at);
    return listed(parts, "and");
  }
  const auto [low, high] = std::ranges::minmax(found, {}, value_at);
  if (value_at(low) == value_at(high))
    return fmt::format("{} at {} points", amount_in_words(value_at(low)), found.size());
  return fmt::format("from {}, to {}", at(low), at(high));
}

std::string explanation(const SolvedStudy& study, const Solution& solution) {
  const SolveRequest& solve = study.scenario.solve.value();
  const std::string& key = study.scenario.slots[solve.slot].key;
  const std::string range =
      fmt::format("{} from {} to {}", key, number_text(solve.min), number_text(solve.max));
  const auto closest = [&] {
    const TriedValue& one = *std::ranges::min_element(
        solution.tried, {},
        [&](const TriedValue& tried) { return std::abs(tried.outcome.value - solve.target); });
    const auto is_same = [&](const TriedValue& tried) {
      return tried.outcome.value == one.outcome.value;
    };
    if (std::ranges::all_of(solution.tried, is_same))
      return fmt::format("{} is {} at every value that was tried", solve.outcome,
                         rounded_text(one.outcome.value));
    return fmt::format("{} comes closest at {} = {}, where it is {}", solve.outcome, key,
                       rounded_text(one.value), rounded_text(one.outcome.value));
  };
  if (solution.status == SolveStatus::fixed && solved_outcome(study).scale == Scale::gain &&
      &solution == study.solutions.data())
    return "there is nothing to solve for, since the others are compared with this strategy";
  if (solution.status == SolveStatus::fixed)
    return fmt::format("the strategy sets {}, so there is nothing to solve for", key);
  if (solution.tried.empty()) return "";
  const std::string samples_key =
      study.scenario.uncertainty.posterior ? "fit.samples, and fit again" : "uncertainty.samples";
  const bool is_open = std::isinf(solution.value.low) || std::isinf(solution.value.high);
  if (is_open && solution.status != SolveStatus::not_monotone) {
    const bool is_above = std::isinf(solution.value.high);
    return fmt::format(
        "the interval is open {}, because at the bound {} = {} the outcome seems to have crossed "
        "the target, but not for sure; {}",
        is_above ? "above" : "below", key, number_text(is_above ? solve.max : solve.min),
        solution.status == SolveStatus::few_samples
            ? "the choice of samples is what limits it, so raise " + samples_key
            : "raise replicates");
  }
  switch (solution.status) {
    case SolveStatus::few_replicates:
      return "the search used all the runs that it may, before its interval was within the "
             "tolerance; raise replicates";
    case SolveStatus::few_samples:
      return "the interval is wider than the tolerance because of the choice of samples; raise " +
             samples_key;
    case SolveStatus::out_of_reach:
      return fmt::format("the target is out of reach with {}: {}", range, closest());
    case SolveStatus::met_throughout:
      return fmt::format(
          "the target is already met with any {}, so the limit lies outside these bounds: {}",
          range, closest());
    case SolveStatus::too_close:
      return fmt::format(
          "the target may be just out of reach with {}: {}, within Monte Carlo error; widen the "
          "bounds or raise replicates",
          range, closest());
    case SolveStatus::not_monotone:
      return fmt::format("{} is not monotone in {}, but both rises and falls; {}", solve.outcome,
                         key,
                         is_set(solution.value.value)
                             ? "the value is its first crossing of the target from `min`, and "
                               "narrower bounds find any other"
                             : "no value that was tried crosses the target, and " + closest());
    default: return "";
  }
}

}  // namespace

Quantity solved_outcome(const SolvedStudy& study) {
  const OutputSpec outputs(model_of(study.scenario), study.scenario);
  const std::string& name = study.scenario.solve.value().outcome;
  const Quantity* known = outputs.find(name);
  return known != nullptr ? *known : Quantity{name, name, name, Scale::amount};
}

Sentences solution_in_words(const SolvedStudy& study) {
  const std::string& key = study.scenario.slots[study.scenario.solve.value().slot].key;
  std::vector<std::size_t> found;
  for (std::size_t point = 0; point < study.solutions.size(); ++point) {
    if (is_set(study.solutions[point].value.value)) found.push_back(point);
  }
  if (found.empty()) return {"value", {unsolved_in_words(study, key)}};
  const auto least = static_cast<std::size_t>(std::ranges::count_if(
      found, [&](std::size_t point) { return study.solutions[point].is_least; }));
  const std::string subject =
      least == found.size() ? fmt::format("The least {} that brings {}", key, aim_of(study, "to"))
                            : fmt::format("The {}{} that keeps {}", least == 0 ? "greatest " : "",
                                          key, aim_of(study, "at"));
  const std::size_t missing = study.solutions.size() - found.size();
  const std::string lacking =
      fmt::format("; none was found at {} of the {} points", missing, study.solutions.size());
  return {"value",
          {fmt::format("{} is {}{}.", subject, values_in_words(study, found),
                       missing > 0 ? lacking : "")}};
}

void write_solutions_table(TableWriter& out, const SolvedStudy& study, Shape shape) {
  const PointLabels labels(study.scenario, study.scenario.solve.value().slot);
  TableHead head{"points", labels.columns(), solution_in_words(study).opening(), shape};
  head.columns.insert(head.columns.end(), {"value", {"low", "95% low"}, "high", "status", "runs"});
  out.begin(std::move(head));
  for (std::size_t point = 0; point < study.solutions.size(); ++point) {
    const Solution& own = study.solutions[point];
    if (own.status == SolveStatus::in_other_shard) continue;
    std::vector<Cell> row;
    labels.append(point, row);
    row.insert(row.end(), {own.value.value, own.value.low, own.value.high,
                           solve_status_names[static_cast<std::size_t>(own.status)], own.runs()});
    out.row(row);
  }
}

std::vector<std::string> advice_on(const SolvedStudy& study) {
  const Points points(study.scenario);
  std::vector<std::string> advice;
  for (std::size_t code = 0; code < solve_status_names.size(); ++code) {
    const auto status = static_cast<SolveStatus>(code);
    const auto first = std::ranges::find(study.solutions, status, &Solution::status);
    const std::string why = first == study.solutions.end() ? "" : explanation(study, *first);
    if (why.empty()) continue;
    const std::string label =
        points.label(static_cast<std::size_t>(first - study.solutions.begin()));
    const auto others = std::ranges::count(study.solutions, status, &Solution::status) - 1;
    std::string text = label.empty() ? why + '.' : fmt::format("For {}, {}.", label, why);
    if (!why.starts_with(study.scenario.solve.value().outcome))
      text[0] = static_cast<char>(std::toupper(text[0]));
    if (others > 0)
      text += fmt::format(" The status is also '{}' at {} more point{}.", solve_status_names[code],
                          others, others == 1 ? "" : "s");
    advice.push_back(std::move(text));
  }
  const std::string& outcome = study.scenario.solve.value().outcome;
  if (study.scenario.has_intervention("importation") && outcome.starts_with("fadeout_")) {
    advice.push_back(
        fmt::format("{} To ask for more, solve for free_probability or elimination_probability.",
                    importation_caveat));
  }
  if (auto text = short_run_caveat(study.scenario);
      text && outcome == quantities::elimination_probability.name)
    advice.push_back(std::move(*text));
  return advice;
}

}  // namespace fadeout

#include "analysis/answer_in_words.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/burden_in_words.hpp"
#include "analysis/headline.hpp"
#include "analysis/meaning.hpp"
#include "analysis/phrases.hpp"
#include "analysis/strategies.hpp"
#include "analysis/surveillance.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

using Lines = std::vector<std::string>;

/// Returns what the answer is about, as in "The chance that infection fades out by day 360".
std::string subject_of(const StoredStudy& study, const Choices& choices) {
  const Scenario& scenario = study.scenario;
  const std::string start =
      choices.rows() > 1
          ? fmt::format("On average over the {} rows of [points], the ", choices.rows())
          : "The ";
  const std::string end = named_day(scenario, scenario.days);
  if (choices.is_burden()) return start + "mean number of clinical cases";
  if (!choices.is_chance())
    return start + (study.samples > 1 ? "mean prevalence on " : "prevalence on ") + end;
  const Headline headline = headline_of(study);
  if (headline.outcome == quantities::fadeout_probability.name && !has_importation(study))
    return fmt::format("{}chance {} by {}", start, headline.phrase, end);
  return start + replaced(headline.subject(), "the last day", end);
}

/// Names the best and the worst choice, or gives the one figure that all have.
Lines extremes_in_words(const StoredStudy& study, const Choices& choices) {
  const std::vector<Interval>& figures = choices.figures();
  const std::string subject = subject_of(study, choices);
  const auto spelt = [&](const Figure& figure) {
    return choices.is_burden() ? figure_in_words(figure, amount_in_words) : share_in_words(figure);
  };
  std::vector<std::size_t> order = choices.order();
  std::erase_if(order, [&](std::size_t choice) { return !is_set(figures[choice].value); });
  if (order.empty()) return {"The file holds no estimate."};
  const double best = figures[order.front()].value;
  const double worst = figures[order.back()].value;
  if (best == 0 && study.scenario.estimator.splitting)
    return {subject + " is 0, or too small to estimate."};
  if (best == worst) {
    Figure widest = choices.figure_of(order.front());
    if (figures.size() > 1) {
      widest.low = std::ranges::min(figures, {}, &Interval::low).low;
      widest.high = std::ranges::max(figures, {}, &Interval::high).high;
    }
    return {fmt::format("{} is {}{}.", subject, spelt(widest),
                        choices.rows() > 1   ? " with every choice"
                        : figures.size() > 1 ? " at every point"
                                             : "")};
  }
  const auto extreme = [&](double value) {
    std::vector<std::size_t> tied;
    std::ranges::copy_if(order, std::back_inserter(tied),
                         [&](std::size_t choice) { return figures[choice].value == value; });
    if (value == worst) std::ranges::sort(tied);
    std::string where = choices.name_of(tied[0]);
    if (tied.size() == 2) where += ", and " + choices.name_of(tied[1]);
    if (tied.size() > 2)
      where += fmt::format(", and at {} more of the {} {}", tied.size() - 1, figures.size(),
                           choices.rows() > 1 ? "choices" : "points");
    return fmt::format("{} {}: {}.", value == std::max(best, worst) ? "highest" : "lowest", where,
                       spelt(choices.figure_of(tied[0])));
  };
  return {subject + " is " + extreme(best), "It is " + extreme(worst)};
}

/// Cases averted can rank the choices only without a grid. With one, each point of the grid counts
/// them from another baseline.
bool leads_with_cases_averted(const StoredStudy& study, const Choices& choices) {
  return choices.is_burden() && study.layout.grid_size() == 1;
}

/// Returns false if no strategy is clearly better than the first.
bool add_lead(const StoredStudy& study, const Choices& choices, Lines& lead) {
  if (choices.is_burden()) lead.emplace_back("No strategy ends transmission in any run.");
  if (leads_with_cases_averted(study, choices)) {
    const Figure averted = StrategyTotals(study).averted[choices.best()];
    const std::string& first = study.scenario.strategies[0].name;
    if (!(averted.value > 0) || averted.low <= 0) {
      lead.push_back(fmt::format("None clearly has fewer clinical cases than '{}'.", first));
      return false;
    }
    lead.push_back(fmt::format(
        "Against '{}', the most clinical cases are averted {}: {}.", first,
        choices.name_of(choices.best()),
        averted.range.exists()
            ? figure_in_words(averted, amount_in_words, choices.rows() > 1 ? "in all" : "")
        : choices.rows() > 1 ? fmt::format("{:.0f} in all", averted.value)
                             : fmt::format("{:.0f} (95% interval {:.0f} to {:.0f})", averted.value,
                                           averted.low, averted.high)));
  } else {
    std::ranges::move(extremes_in_words(study, choices), std::back_inserter(lead));
  }
  return true;
}

/// Returns a text such as "With mda.every = 30, ", or nothing if there is no grid.
std::string at_grid_of(const StoredStudy& study, std::size_t point) {
  const Lines values = grid_in_words(study.scenario, study.layout, point);
  return values.empty() ? "" : fmt::format("With {}, ", listed(values, "and"));
}

/// Says what the best choice averts and costs, against the first strategy.
Lines gain_in_words(const StoredStudy& study, const Choices& choices,
                    const StrategyTotals& totals) {
  const std::size_t best = choices.best();
  const Figure& averted = totals.averted[best];
  if (!(averted.value > 0)) return {};
  const Scenario& scenario = study.scenario;
  Lines claims;
  if (!leads_with_cases_averted(study, choices)) {
    const std::string kind(study.outputs.outcomes[study.outputs.averted_outcome()]->label);
    claims.push_back(fmt::format("averts {} {} among {} people{}", amount_in_words(averted.value),
                                 replaced(kind, "new ", ""), amount_in_words(totals.people[best]),
                                 averted.low <= 0
                                     ? " (which is within the Monte Carlo error of none)"
                                     : range_in_words(averted.range, amount_in_words)));
  }
  if (scenario.has_costs()) {
    const double extra = totals.costs[best] - totals.costs[study.layout.under(0, best)];
    claims.push_back(extra == 0 ? "costs the same"
                                : fmt::format("costs {} {}", amount_in_words(std::abs(extra)),
                                              extra < 0 ? "less" : "more"));
  }
  if (claims.empty()) return {};
  const std::string at = at_grid_of(study, best);
  return {fmt::format(
      "{}{}gainst '{}', '{}' {}.", at, at.empty() ? "A" : "and a", scenario.strategies[0].name,
      scenario.strategies[study.layout.strategy_of(best)].name, listed(claims, "and"))};
}

/// Walks along the efficient frontier of the strategies, at the best choice's values of the grid.
Lines frontier_in_words(const StoredStudy& study, std::size_t best, const Frontier& frontier,
                        std::string_view unit, const Spelling& money) {
  const auto strategy_at = [&](std::size_t choice) {
    return "'" + study.scenario.strategies[study.layout.strategy_of(choice)].name + "'";
  };
  std::vector<std::size_t> efficient;
  for (std::size_t strategy = 0; strategy < study.layout.strategies(); ++strategy) {
    const std::size_t choice = study.layout.under(strategy, best);
    if (frontier.places[choice].dominance == Dominance::efficient) efficient.push_back(choice);
  }
  // The cheapest has no ratio, and the others' rise with their costs.
  std::ranges::stable_sort(efficient, {}, [&](std::size_t choice) {
    return std::fmax(frontier.places[choice].ratio, -1);
  });
  std::string steps;
  for (const std::size_t choice : std::span(efficient).subspan(1)) {
    steps += fmt::format("{}{} with {}{}", steps.empty() ? "" : ", then ",
                         money(frontier.places[choice].ratio, 3), strategy_at(choice),
                         range_in_words(frontier.ratio_ranges[choice], money));
  }
  const std::string at = at_grid_of(study, best);
  Lines lines{steps.empty()
                  ? at + strategy_at(efficient[0]) + " costs the least and averts the most."
                  : fmt::format("{}{}tarting from {}, each further {} averted costs {}.", at,
                                at.empty() ? "S" : "s", strategy_at(efficient[0]), unit, steps)};
  if (frontier.places[best].dominance != Dominance::efficient) {
    lines.push_back(
        fmt::format("{} is still the answer: the efficient frontier weighs only {}s and costs.",
                    strategy_at(best), unit));
  }
  return lines;
}

}  // namespace

Answer::Answer(const StoredStudy& study) : choices(study), keys(leading_keys_of(study, choices)) {
  const auto add_detail = [&](Lines lines) {
    std::ranges::move(lines, std::back_inserter(sentences.detail));
  };
  if (study.scenario.has_burden()) burden.emplace(study);
  bool has_winner = true;
  if (leads_with_burden(study)) {
    sentences = burden_in_words(study, choices, burden.value());
    if (!burden->frontier.places.empty())
      sentences.costs = frontier_in_words(study, choices.best(), burden->frontier,
                                          burden->unit.name, money_of(study.scenario));
  } else {
    has_winner = add_lead(study, choices, sentences.lead);
    if (study.file.has("cases_averted") && study.layout.strategies() > 1) {
      const StrategyTotals totals(study);
      sentences.detail = gain_in_words(study, choices, totals);
      if (study.scenario.has_costs())
        sentences.costs =
            frontier_in_words(study, choices.best(), totals.frontier, "case", amount_in_words);
    }
  }
  sentences.measure = choices.outcome();
  if (const std::optional<std::size_t> rival = has_winner ? choices.close_rival() : std::nullopt) {
    sentences.lead.push_back(
        fmt::format("The next best, {}, is within the Monte Carlo error of the best, so more runs "
                    "could reverse their order.",
                    choices.name_of(*rival)));
  }
  add_detail(declaration_in_words(study, choices));
  if (has_uncertain_choice(study)) {
    add_detail(worth.emplace(study, choices.best() % study.layout.grid_size())
                   .in_words(study, study.layout.strategy_of(choices.best())));
  }
  if (keys) add_detail(keys_in_words(study, *keys));
  sentences.meaning = meaning_in_words(study);
}

}  // namespace fadeout

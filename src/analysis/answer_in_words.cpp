#include "analysis/answer_in_words.hpp"

#include <algorithm>
#include <numeric>

#include "analysis/headline.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

bool is_chance(const Headline& headline) {
  return headline.outcome != quantities::final_prevalence.name;
}

std::vector<Interval> answers_of(const StoredStudy& study) {
  return study.estimates(study.defined_outcome(headline_of(study).outcome).value());
}

/// A share just below 1 never becomes 100%.
std::string percent(double share, int digits = 2) {
  const std::string text = rounded_text(share, digits);
  return fmt::format("{:.12g}%", 100 * parse_number(text).value_or(share));
}

/// A very small chance is easier to read as it is than as a percentage.
std::string with_interval(const Interval& share) {
  const auto text = share.value > 0 && share.value < 1e-4 ? rounded_text : percent;
  if (!(share.low < share.high)) return text(share.value, 2);
  int digits = 2;
  while (digits < 10 && text(share.low, digits) == text(share.high, digits)) ++digits;
  return fmt::format("{} (95% interval {} to {})", text(share.value, digits),
                     text(share.low, digits), text(share.high, digits));
}

/// Returns a day as a date, if the scenario has dates.
std::string day_text(const Scenario& scenario, double day) {
  return scenario.start_date
             ? iso_text(*scenario.start_date + std::chrono::days(static_cast<int>(day)))
             : number_text(day);
}

/// Returns what the answer is about, as in "chance that infection fades out by day 360".
std::string subject_of(const StoredStudy& study, const Headline& headline) {
  const Scenario& scenario = study.scenario;
  const std::string end = (scenario.start_date ? "" : "day ") + day_text(scenario, scenario.days);
  if (!is_chance(headline))
    return (study.samples > 1 ? "mean prevalence on " : "prevalence on ") + end;
  if (headline.outcome == quantities::fadeout_probability.name && !has_importation(study))
    return fmt::format("chance {} by {}", headline.phrase, end);
  const bool has_open_clause = headline.phrase.find(", ") != std::string::npos;
  return "chance " + replaced(headline.phrase, "the last day", end) + (has_open_clause ? "," : "");
}

/// Returns a point's strategy and its values of the grid's keys.
std::string options_at(const StoredStudy& study, std::size_t point) {
  const Scenario& scenario = study.scenario;
  std::vector<std::string> parts;
  if (!scenario.strategies.empty())
    parts.push_back("'" + scenario.strategies[study.layout.strategy_of(point)].name + "'");
  for (const Axis& axis : scenario.grid) {
    const Slot& slot = scenario.slots[axis.slot];
    const double value = study.layout.value(point, axis.slot);
    parts.push_back(fmt::format(
        "{} = {}", slot.key,
        slot.parameter->kind == Kind::day ? day_text(scenario, value) : rounded_text(value, 6)));
  }
  return parts.empty() ? "" : "with " + listed(parts, "and");
}

/// Adds up the figures of all rows of [points], for each strategy and point of the grid, and
/// divides the sums by `divisor`. A sum over several rows has no interval.
std::vector<Interval> over_rows(const StoredStudy& study, const std::vector<Interval>& figures,
                                double divisor) {
  if (study.layout.rows() == 1) return figures;
  std::vector<Interval> sums(study.points / study.layout.rows(), {0, unset, unset});
  for (std::size_t point = 0; point < study.points; ++point)
    sums[point % sums.size()].value += figures[point].value;
  for (Interval& sum : sums) sum.value /= divisor;
  return sums;
}

std::string burden_in_words(const StoredStudy& study) {
  const std::vector<Interval> averted = over_rows(study, study.intervals("cases_averted"), 1);
  const auto most = std::ranges::max_element(averted, {}, &Interval::value);
  const std::string& first = study.scenario.strategies[0].name;
  const std::string opening = "No strategy ends transmission in any run.\n";
  if (!(most->value > 0) || most->low <= 0)
    return opening + fmt::format("None clearly has fewer clinical cases than '{}'.", first);
  return opening +
         fmt::format("Against '{}', the most clinical cases are averted {}: {:.0f} {}.", first,
                     options_at(study, static_cast<std::size_t>(most - averted.begin())),
                     most->value,
                     study.layout.rows() > 1
                         ? "in all"
                         : fmt::format("(95% interval {:.0f} to {:.0f})", most->low, most->high));
}

}  // namespace

std::string answer_in_words(const StoredStudy& study) {
  if (is_about_burden(study) && study.layout.strategies() > 1) return burden_in_words(study);
  const Headline headline = headline_of(study);
  const std::size_t rows = study.layout.rows();
  const bool is_averaged = rows > 1 && rows < study.points;
  std::vector<Interval> answers = answers_of(study);
  if (is_averaged) answers = over_rows(study, answers, static_cast<double>(rows));
  const std::string subject =
      (is_averaged ? fmt::format("On average over the {} rows of [points], the ", rows) : "The ") +
      subject_of(study, headline);
  const auto highest = std::ranges::max_element(answers, {}, &Interval::value);
  const auto lowest = std::ranges::min_element(answers, {}, &Interval::value);
  if (highest->value == 0 && study.scenario.estimator.splitting)
    return subject + " is 0, or too small to estimate.";
  if (!(highest->value > lowest->value)) {
    const Interval widest{highest->value, std::ranges::min(answers, {}, &Interval::low).low,
                          std::ranges::max(answers, {}, &Interval::high).high};
    return fmt::format("{} is {}{}.", subject, with_interval(widest),
                       answers.size() > 1 ? " at every point" : "");
  }
  const auto name_of = [&](auto one) {
    const auto point = static_cast<std::size_t>(one - answers.begin());
    return is_averaged ? options_at(study, point) : point_in_words(study, point);
  };
  const auto extreme = [&](bool is_highest) {
    const auto first = is_highest ? highest : lowest;
    const auto ties = std::ranges::count(answers, first->value, &Interval::value) - 1;
    std::string where = name_of(first);
    if (ties == 1)
      where += ", and " +
               name_of(std::ranges::find(first + 1, answers.end(), first->value, &Interval::value));
    if (ties > 1) where += fmt::format(", and at {} more of the {} points", ties, answers.size());
    return fmt::format("{} {}: {}.", is_highest ? "highest" : "lowest", where,
                       with_interval(*first));
  };
  return fmt::format("{} is {}\nIt is {}", subject, extreme(is_chance(headline)),
                     extreme(!is_chance(headline)));
}

std::vector<std::size_t> points_from_best(const StoredStudy& study) {
  const std::vector<Interval> answers = answers_of(study);
  const double sign = is_chance(headline_of(study)) ? -1 : 1;
  std::vector<std::size_t> order(study.points);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t point) {
    return is_set(answers[point].value) ? sign * answers[point].value : unbounded;
  });
  return order;
}

std::string point_in_words(const StoredStudy& study, std::size_t point) {
  const std::vector<std::string>& names = study.scenario.districts.names;
  std::string options = options_at(study, point);
  if (names.empty()) return options;
  return "for " + names[study.layout.row_of(point)] + (options.empty() ? "" : " " + options);
}

}  // namespace fadeout

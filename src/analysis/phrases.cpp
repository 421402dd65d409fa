#include "analysis/phrases.hpp"

#include <fmt/format.h>

#include <cmath>

#include "scenario/text.hpp"

namespace fadeout {
namespace {

/// Returns a text such as "86% to 88%". It raises `digits` until the ends differ.
std::string ends_in_words(double low, double high, const Spelling& spelt, int& digits) {
  if (std::isinf(high)) return spelt(low, digits) + " or more";
  if (std::isinf(low)) return spelt(high, digits) + " or less";
  while (digits < 10 && spelt(low, digits) == spelt(high, digits)) ++digits;
  return spelt(low, digits) + " to " + spelt(high, digits);
}

std::string allowed_in_words(const KeyRange& range, const Spelling& spelt, int digits) {
  if (std::isinf(range.low)) return "the uncertain keys leave nothing averted";
  if (spelt(range.low, digits + 1) == spelt(range.high, digits + 1))
    return "the uncertain keys make no clear difference";
  return "the uncertain keys allow " + ends_in_words(range.low, range.high, spelt, digits);
}

std::string spelt_with_doubts(const Figure& one, const Spelling& spelt, int digits,
                              std::string_view noun = "") {
  const int usual = digits;
  const std::string error =
      one.low < one.high ? ends_in_words(one.low, one.high, spelt, digits) : "";
  std::string doubts =
      error.empty() ? "" : (one.range.exists() ? "Monte Carlo interval " : "95% interval ") + error;
  if (one.range.exists() && (one.range.low < one.range.high || !error.empty()))
    doubts = allowed_in_words(one.range, spelt, usual) + (doubts.empty() ? "" : "; ") + doubts;
  return fmt::format("{}{}{}{}", spelt(one.value, one.range.exists() ? usual : digits),
                     noun.empty() ? "" : " ", noun, doubts.empty() ? "" : " (" + doubts + ')');
}

}  // namespace

std::string percent_in_words(double share, int digits) {
  const std::string text = rounded_text(share, digits);
  return fmt::format("{:.12g}%", 100 * parse_number(text).value_or(share));
}

std::string amount_in_words(double amount, int digits) {
  const double size = std::abs(amount);
  const bool is_whole = size >= std::pow(10, digits - 1) && size < 1e15;
  if (!is_whole) return rounded_text(amount, digits);
  return fmt::format("{}{}", amount < 0 ? "-" : "",
                     fmt::group_digits(static_cast<std::uint64_t>(std::nearbyint(size))));
}

std::string share_in_words(const Figure& share) {
  // A very small chance is easier to read as it is than as a percentage.
  const bool is_tiny = share.value > 0 && share.value < 1e-4;
  return spelt_with_doubts(share, is_tiny ? rounded_text : percent_in_words, 2);
}

std::string share_with_interval(const Interval& share) { return share_in_words({share}); }

std::string amount_with_interval(const Interval& amount) {
  return figure_in_words({amount}, amount_in_words);
}

std::string rough_amount(double amount, int digits) {
  const double rounded = parse_number(fmt::format("{:.{}g}", amount, digits)).value_or(amount);
  for (const auto& [size, word] :
       {std::pair(1e12, "trillion"), std::pair(1e9, "billion"), std::pair(1e6, "million")}) {
    if (std::abs(rounded) >= size) return fmt::format("{:.12g} {}", rounded / size, word);
  }
  return amount_in_words(rounded, digits);
}

std::string figure_in_words(const Figure& figure, const Spelling& spelt, std::string_view noun) {
  return spelt_with_doubts(figure, spelt, 3, noun);
}

std::string range_in_words(const KeyRange& range, const Spelling& spelt) {
  return range.low < range.high ? " (" + allowed_in_words(range, spelt, 3) + ')' : "";
}

Spelling money_of(const Scenario& scenario) {
  return [currency = scenario.burden.currency](double amount, int digits) {
    return (currency.empty() ? "" : currency + ' ') + rough_amount(amount, digits);
  };
}

std::string day_in_words(const Scenario& scenario, double day) {
  return scenario.start_date ? iso_text(scenario.start_date->date_of(static_cast<int>(day)))
                             : number_text(day);
}

std::string named_day(const Scenario& scenario, double day) {
  return (scenario.start_date ? "" : "day ") + day_in_words(scenario, day);
}

std::vector<std::string> grid_in_words(const Scenario& scenario, const Points& layout,
                                       std::size_t point) {
  std::vector<std::string> parts;
  for (const Axis& axis : scenario.grid) {
    const Slot& slot = scenario.slots[axis.slot];
    const double value = layout.value(point, axis.slot);
    parts.push_back(fmt::format("{} = {}", slot.key,
                                slot.parameter->kind == Kind::day ? day_in_words(scenario, value)
                                : scenario.names_product(axis.slot)
                                    ? scenario.value_text(axis.slot, value)
                                    : rounded_text(value, 6)));
  }
  return parts;
}

std::string choice_in_words(const Scenario& scenario, const Points& layout, std::size_t point) {
  std::vector<std::string> parts = grid_in_words(scenario, layout, point);
  if (!scenario.strategies.empty())
    parts.insert(parts.begin(), "'" + scenario.strategies[layout.strategy_of(point)].name + "'");
  return parts.empty() ? "" : "with " + listed(parts, "and");
}

std::string point_in_words(const Scenario& scenario, const Points& layout, std::size_t point) {
  const std::vector<std::string>& names = scenario.districts.names;
  std::string choice = choice_in_words(scenario, layout, point);
  if (names.empty()) return choice;
  return "for " + names[layout.row_of(point)] + (choice.empty() ? "" : " " + choice);
}

}  // namespace fadeout

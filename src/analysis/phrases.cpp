#include "analysis/phrases.hpp"

#include <fmt/format.h>

#include <cmath>

#include "scenario/text.hpp"

namespace fadeout {
namespace {

std::string spelt_with_interval(const Interval& one, std::string (*text)(double, int), int digits) {
  if (!(one.low < one.high)) return text(one.value, digits);
  if (std::isinf(one.low) || std::isinf(one.high)) {
    const bool is_open_above = std::isinf(one.high);
    return fmt::format("{} (95% interval {} or {})", text(one.value, digits),
                       text(is_open_above ? one.low : one.high, digits),
                       is_open_above ? "more" : "less");
  }
  while (digits < 10 && text(one.low, digits) == text(one.high, digits)) ++digits;
  return fmt::format("{} (95% interval {} to {})", text(one.value, digits), text(one.low, digits),
                     text(one.high, digits));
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

std::string share_with_interval(const Interval& share) {
  // A very small chance is easier to read as it is than as a percentage.
  const bool is_tiny = share.value > 0 && share.value < 1e-4;
  return spelt_with_interval(share, is_tiny ? rounded_text : percent_in_words, 2);
}

std::string amount_with_interval(const Interval& amount) {
  return spelt_with_interval(amount, amount_in_words, 3);
}

std::string day_in_words(const Scenario& scenario, double day) {
  return scenario.start_date ? iso_text(scenario.start_date->date_of(static_cast<int>(day)))
                             : number_text(day);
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

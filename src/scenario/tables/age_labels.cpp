#include "scenario/tables/age_labels.hpp"

#include <cmath>
#include <set>

#include "scenario/names.hpp"
#include "scenario/pattern.hpp"
#include "scenario/tables/cells.hpp"
#include "scenario/tables/summary_rows.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

/// Returns the years in one unit of a word such as "months", or nothing if it is no unit of age.
std::optional<double> years_in(const std::string& unit, double fallback) {
  if (unit.empty()) return fallback;
  if (unit[0] == 'y' || unit == "an" || unit == "ans") return 1;
  return unit[0] == 'm' ? std::optional(1.0 / 12) : std::nullopt;
}

}  // namespace

bool end_in_completed_ages(std::span<const WrittenAges> bands) {
  std::set<double> starts;
  for (const WrittenAges& band : bands) {
    if (is_set(band.from)) starts.insert(std::round(band.from * 12));
  }
  bool adjoins = false;
  bool are_round = true;
  for (const WrittenAges& band : bands) {
    if (band.step == 0 || !is_set(band.to)) continue;
    if (band.to > band.from && starts.contains(std::round(band.to * 12))) return false;
    const double next = std::round((band.to + band.step) * 12);
    adjoins = adjoins || band.to == band.from || starts.contains(next);
    are_round = are_round && std::fmod(next, band.step == 1 ? 60 : 12) == 0;
  }
  return adjoins || are_round;
}

std::optional<WrittenAges> written_ages(std::string_view label, double unit) {
  static const Pattern range(
      R"(([[(]?)([0-9.]+) *([a-z]*) *(-|to|,) *(<?) *([0-9.]+|inf) *([a-z]*)[])]?)");
  static const Pattern open(R"((<=?|>=?|under|over|u)? *([0-9.]+) *(\+?) *([a-z]*) *(\+?))");
  if (is_missing(label) || is_summary_label(label)) return WrittenAges{};
  std::string text = lower_case(label.substr(label.starts_with('\'') ? 1 : 0, 40));
  for (const auto& [sign, plain] : {std::pair{"\u2013", "-"}, std::pair{"\u2014", "-"},
                                    std::pair{"\u2264", "<="}, std::pair{"\u2265", ">="}}) {
    text = replaced(text, sign, plain);
  }
  std::vector<std::string> parts = range.parts_of(text);
  const auto number = [&](std::size_t part) { return parse_number(parts[part]).value_or(unset); };
  if (!parts.empty()) {
    const std::optional<double> step = years_in(parts[7], unit);
    const std::optional<double> first_step = years_in(parts[3], step.value_or(1));
    if (!step || !first_step || !is_set(number(2))) return std::nullopt;
    const bool is_exact = parts[1].size() + parts[5].size() > 0;
    return WrittenAges{number(2) * *first_step, number(6) * *step, is_exact ? 0 : *step};
  }
  parts = open.parts_of(text);
  if (parts.empty() || !is_set(number(2))) return std::nullopt;
  const std::optional<double> step = years_in(parts[4], unit);
  const std::string& sign = parts[1];
  if (!step || (sign.empty() && parts[3].size() + parts[5].size() == 0)) return std::nullopt;
  const double age = number(2) * *step;
  if (sign.starts_with('<') || sign.starts_with('u'))
    return WrittenAges{0, age + (sign == "<=" ? *step : 0)};
  return WrittenAges{age};
}

std::optional<AgeGroup> ages_within(const std::string& text) {
  // A range has no leading zero, which tells it from part of a date.
  static const Pattern range(
      "(.*[^0-9.])?(0|[1-9][0-9]?|0\\.[0-9]+)(_|_?to_?|_a_)([1-9][0-9]?)(_?(m|y|an)[a-z]*)?([^0-9]."
      "*)?");
  static const Pattern under(
      "(.*[^a-z]|pfpr|pr)?(u|under|<|moins_de|menores_de)_?([1-9][0-9]?)([^0-9].*)?");
  const std::string plain = replaced(unaccented(text.substr(0, 200)), "\u2013", "_");
  const double unit =
      has_word(text, {"m", "mo", "month", "months", "mois", "meses"}) ? 1.0 / 12 : 1;
  std::optional<WrittenAges> ages;
  if (const std::vector<std::string> ends = range.parts_of(plain); !ends.empty()) {
    ages = written_ages(ends[2] + '-' + ends[4], unit);
  } else if (const std::vector<std::string> end = under.parts_of(plain); !end.empty()) {
    ages = written_ages('<' + end[3], unit);
  }
  if (!ages || ages->from >= ages->to) return std::nullopt;
  return AgeGroup{ages->from, ages->to + (end_in_completed_ages({&*ages, 1}) ? ages->step : 0)};
}

}  // namespace fadeout

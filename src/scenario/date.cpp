#include "scenario/date.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "scenario/names.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

using namespace std::string_view_literals;
namespace chrono = std::chrono;

bool is_digit(char c) { return c >= '0' && c <= '9'; }

bool abbreviates(std::string_view word, std::string_view name) {
  return word.size() >= 3 && name.starts_with(word);
}

/// Returns whether a word, such as a weekday, may appear in a date without adding to it.
bool is_filler(std::string_view word) {
  constexpr std::array weekdays{"monday"sv, "tuesday"sv,  "wednesday"sv, "thursday"sv,
                                "friday"sv, "saturday"sv, "sunday"sv};
  constexpr std::array particles{"st"sv, "nd"sv, "rd"sv, "th"sv, "of"sv, "er"sv, "de"sv};
  return std::ranges::count(particles, word) > 0 ||
         std::ranges::any_of(weekdays, [&](auto name) { return abbreviates(word, name); });
}

/// Returns the text before a time of day such as "T00:00:00Z" or " 12:00 AM".
std::string_view without_time(std::string_view text) {
  std::size_t end = text.find(':');
  if (end == std::string_view::npos) return text;
  while (end > 0 && is_digit(text[end - 1])) --end;
  return text.substr(0, end > 0 ? end - 1 : 0);
}

struct Fields {
  std::vector<std::string> numbers;
  std::optional<int> month;
};

std::optional<Fields> fields_of(std::string_view text) {
  Fields fields;
  const auto is_separator = [](char c) { return " ,./-"sv.find(c) != std::string_view::npos; };
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t first = at++;
    if (is_separator(text[first])) continue;
    const bool digits = is_digit(text[first]);
    while (at < text.size() && !is_separator(text[at]) && is_digit(text[at]) == digits) ++at;
    const std::string_view word = text.substr(first, at - first);
    if (digits && word.size() <= 8) {
      fields.numbers.emplace_back(word);
    } else if (!fields.month && month_named(word)) {
      fields.month = month_named(word);
    } else if (!is_filler(word)) {
      return std::nullopt;
    }
  }
  return fields;
}

}  // namespace

std::optional<int> month_named(std::string_view word) {
  // These are English, French, Portuguese and Spanish, without their accents.
  constexpr std::array<std::array<std::string_view, 4>, 12> names{
      {{"january", "janvier", "janeiro", "enero"},
       {"february", "fevrier", "fevereiro", "febrero"},
       {"march", "mars", "marco", "marzo"},
       {"april", "avril", "abril", "abril"},
       {"may", "mai", "maio", "mayo"},
       {"june", "juin", "junho", "junio"},
       {"july", "juillet", "julho", "julio"},
       {"august", "aout", "agosto", "agosto"},
       {"september", "septembre", "setembro", "septiembre"},
       {"october", "octobre", "outubro", "octubre"},
       {"november", "novembre", "novembro", "noviembre"},
       {"december", "decembre", "dezembro", "diciembre"}}};
  std::string plain = unaccented(word);
  if (plain.ends_with('.')) plain.pop_back();
  std::optional<int> found;
  for (int month = 1; const auto& spellings : names) {
    if (std::ranges::any_of(spellings, [&](auto name) { return abbreviates(plain, name); })) {
      if (found) return std::nullopt;  // "jui" could be juin or juillet.
      found = month;
    }
    ++month;
  }
  return found;
}

std::optional<Date> make_date(int year, int month, int day) {
  if (year < 1 || year > 9999 || month < 1 || month > 12 || day < 1 || day > 31) return {};
  const chrono::year_month_day date = chrono::year{year} / month / day;
  return date.ok() ? std::optional<Date>(date) : std::nullopt;
}

int year_of(Date date) { return static_cast<int>(chrono::year_month_day(date).year()); }

int full_year(int two_digits, Date near) {
  return two_digits + 100 * static_cast<int>(std::lround((year_of(near) - two_digits) / 100.0));
}

DateReadings read_date(std::string_view text, Date near) {
  const std::string lower = replaced(lower_case(trimmed(text)), "\u00A0", " ");
  const std::string_view date = without_time(lower);
  const std::optional<Fields> fields = fields_of(date);
  if (!fields) return {};
  std::vector<std::string> n = fields->numbers;
  if (n.size() == 1 && n[0].size() == 8) {
    n = {n[0].substr(0, 4), n[0].substr(4, 2), n[0].substr(6)};
  }
  if (n.size() != (fields->month ? 2U : 3U)) return {};

  const auto dated = [&](const std::string& year, int month, const std::string& day) {
    const int full = year.size() == 2 ? full_year(std::stoi(year), near) : std::stoi(year);
    return year.size() == 2 || year.size() == 4 ? make_date(full, month, std::stoi(day))
                                                : std::nullopt;
  };
  const auto certain = [](std::optional<Date> only) { return DateReadings{only, only}; };
  const int named = fields->month.value_or(0);
  if (n[0].size() == 4) return certain(dated(n[0], named > 0 ? named : std::stoi(n[1]), n.back()));
  if (named > 0) return certain(dated(n[1], named, n[0]));
  // Nobody who writes dates with dots puts the month first.
  const std::optional<Date> day_first = dated(n[2], std::stoi(n[1]), n[0]);
  if (date.find('.') != std::string_view::npos) return certain(day_first);
  return {day_first, dated(n[2], std::stoi(n[0]), n[1])};
}

std::string iso_text(Date date) {
  const chrono::year_month_day parts(date);
  return fmt::format("{:04}-{:02}-{:02}", static_cast<int>(parts.year()),
                     static_cast<unsigned>(parts.month()), static_cast<unsigned>(parts.day()));
}

double common_year_position(Date date) {
  constexpr int leap_day = 59;
  const chrono::year year = chrono::year_month_day(date).year();
  const auto day = static_cast<double>((date - Date(year / 1 / 1)).count());
  const double skipped = !year.is_leap() || day < leap_day ? 0 : day == leap_day ? 0.5 : 1;
  return (static_cast<int>(year) - 1970.0) * days_per_year + day - skipped;
}

StartDate StartDate::of_year(int year) {
  StartDate start(chrono::year(year - 1) / 12 / 31);
  start.has_leap_days_ = false;
  return start;
}

int StartDate::day_of(Date date) const {
  if (has_leap_days_) return static_cast<int>((date - date_).count());
  return static_cast<int>(std::floor(common_year_position(date)) - common_year_position(date_));
}

Date StartDate::date_of(int day) const {
  if (has_leap_days_) return date_ + chrono::days(day);
  const int years = static_cast<int>(std::floor((day - 1.0) / days_per_year));
  const chrono::year_month_day in_common_year(Date(chrono::year(1970) / 1 / 1) +
                                              chrono::days(day - 1 - years * days_per_year));
  return chrono::year(year() + years) / in_common_year.month() / in_common_year.day();
}

}  // namespace fadeout

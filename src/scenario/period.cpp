#include "scenario/period.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <vector>

#include "scenario/text.hpp"

namespace fadeout {
namespace {

namespace chrono = std::chrono;

/// A period's spelling, as a pattern and the numbers in it. The pattern has Y for four digits, N
/// for one or two, M for a month's name, and w, m or q for the marks of a week, a month or a
/// quarter.
struct Spelling {
  std::string pattern;
  std::vector<int> numbers;
  chrono::weekday first_day = chrono::Monday;

  void add(char kind, int number) {
    pattern += kind;
    numbers.push_back(number);
  }

  void add_digits(const std::string& digits) {
    if (digits.size() == 6) {
      add('Y', std::stoi(digits.substr(0, 4)));
      add('N', std::stoi(digits.substr(4)));
    } else if (digits.size() <= 2 || digits.size() == 4) {
      add(digits.size() == 4 ? 'Y' : 'N', std::stoi(digits));
    } else {
      pattern += '?';
    }
  }

  void add_word(const std::string& word) {
    // These are DHIS2's marks for weeks that start on each day, from Sunday.
    constexpr std::array weeks{"sunw", "w", "tuew", "wedw", "thuw", "friw", "satw"};
    const auto week = std::ranges::find(weeks, word == "week" || word == "wk" ? "w" : word);
    if (week != weeks.end()) {
      first_day = chrono::weekday(static_cast<unsigned>(week - weeks.begin()));
      pattern += 'w';
    } else if (const std::optional<int> month = month_named(word)) {
      add('M', *month);
    } else if (word != "de") {  // Portuguese has "janeiro de 2021".

      pattern += word == "m" || word == "q" ? word[0] : '?';
    }
  }
};

Spelling spelling_of(const std::string& text) {
  const auto kind = [&](std::size_t at) {
    const auto c = static_cast<unsigned char>(text[at]);
    return std::isdigit(c) != 0 ? 'N' : std::string_view(" -/._,'").find(text[at]) < 7 ? ' ' : 'a';
  };
  Spelling spelling;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t first = at;
    while (at < text.size() && kind(at) == kind(first)) ++at;
    if (kind(first) == 'N') spelling.add_digits(text.substr(first, at - first));
    if (kind(first) == 'a') spelling.add_word(text.substr(first, at - first));
  }
  return spelling;
}

std::optional<Period> quarter_of(int year, int quarter) {
  const std::optional<Period> first = month_of(year, 3 * quarter - 2);
  const std::optional<Period> middle = month_of(year, 3 * quarter - 1);
  const std::optional<Period> last = month_of(year, 3 * quarter);
  if (!first || !middle || !last) return std::nullopt;
  return Period{first->first, middle->middle, last->last};
}

std::optional<Period> between(std::optional<Date> first, std::optional<Date> last) {
  if (!first || !last || *last < *first) return std::nullopt;
  return Period{*first, *first + (*last - *first) / 2, *last};
}

}  // namespace

std::optional<Period> month_of(int year, int month) {
  const std::optional<Date> first = make_date(year, month, 1);
  if (!first) return std::nullopt;
  return Period{*first, *first + chrono::days(14), chrono::year(year) / month / chrono::last};
}

std::optional<Period> dekad_of(int year, int month, int dekad) {
  const std::optional<Period> whole = month_of(year, month);
  if (!whole || dekad < 1 || dekad > 3) return std::nullopt;
  const Date first = whole->first + chrono::days(10 * (dekad - 1));
  return Period{first, first + chrono::days(4), dekad == 3 ? whole->last : first + chrono::days(9)};
}

std::optional<Period> week_of(int year, int week, chrono::weekday first_day) {
  const std::optional<Date> fourth = make_date(year, 1, 4);
  if (!fourth || week < 1 || week > 53) return std::nullopt;
  const Date first = *fourth - (chrono::weekday(*fourth) - first_day) + chrono::weeks(week - 1);
  const Period period{first, first + chrono::days(3), first + chrono::days(6)};
  return year_of(period.middle) == year ? std::optional(period) : std::nullopt;
}

std::optional<Period> read_period(std::string_view text, Date near, bool in_weeks) {
  const std::string lower = replaced(lower_case(trimmed(text)), "\u00A0", " ");
  const auto [pattern, n, first_day] = spelling_of(lower);
  // 2019.5 is more likely the middle of 2019 than its fifth month.
  if (pattern == "YN" && lower.find_first_of(".,") != std::string::npos) return std::nullopt;
  if (pattern == "YwN" || (in_weeks && pattern == "YN")) return week_of(n[0], n[1], first_day);
  if (pattern == "wNY" || (in_weeks && pattern == "NY")) return week_of(n[1], n[0], first_day);
  if (pattern == "wNYNNYNN")
    return between(make_date(n[1], n[2], n[3]), make_date(n[4], n[5], n[6]));
  if (pattern == "YN" || pattern == "YM" || pattern == "YmN") return month_of(n[0], n[1]);
  if (pattern == "NY" || pattern == "MY") return month_of(n[1], n[0]);
  // Spreadsheets show a month as Mar-19.
  if (pattern == "MN" && lower.size() > 3 && lower[lower.size() - 3] == '-') {
    return month_of(full_year(n[1], near), n[0]);
  }
  if (pattern == "YqN") return quarter_of(n[0], n[1]);
  if (pattern == "qNY") return quarter_of(n[1], n[0]);
  return std::nullopt;
}

}  // namespace fadeout

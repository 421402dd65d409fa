#include "scenario/cells.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "scenario/text.hpp"

namespace fadeout {
namespace {

using namespace std::string_view_literals;
constexpr auto npos = std::string_view::npos;

bool is_missing(std::string_view cell) {
  constexpr std::array marks{""sv,  "na"sv, "n/a"sv,     "#n/a"sv,    "nan"sv, "null"sv,
                             "-"sv, "."sv,  "unknown"sv, "missing"sv, "?"sv,   "none"sv};
  return std::ranges::count(marks, lower_case(cell)) > 0;
}

/// Returns whether `mark` cuts a whole number into thousands, as in 1,234,567.
bool is_grouped(std::string_view digits, char mark) {
  if (digits.starts_with('-') || digits.starts_with('+')) digits.remove_prefix(1);
  const std::size_t first = digits.find(mark);
  if (first == 0 || first > 3 || digits[0] == '0' || (digits.size() - first) % 4 != 0) return false;
  for (std::size_t i = 0; i < digits.size(); ++i) {
    const bool due = i >= first && (i - first) % 4 == 0;
    if (due ? digits[i] != mark : digits[i] < '0' || digits[i] > '9') return false;
  }
  return true;
}

/// Returns the value of a cell, if `decimal` is its decimal mark.
std::optional<double> number_with(std::string_view cell, char decimal) {
  if (cell.starts_with('\'')) cell.remove_prefix(1);
  const bool percent = cell.ends_with('%');
  if (percent) cell = trimmed(cell.substr(0, cell.size() - 1));
  std::string text = replaced(std::string(cell), "\u2212", "-");
  for (const auto space : {"\u00A0"sv, "\u202F"sv, "\u2009"sv, "\u2019"sv, "'"sv}) {
    text = replaced(std::move(text), space, " ");
  }
  const std::size_t point = std::min(text.find(decimal), text.size());
  std::string whole = text.substr(0, point);
  for (const char mark : {' ', decimal == '.' ? ',' : '.'}) {
    if (whole.find(mark) == npos) continue;
    if (!is_grouped(whole, mark)) return std::nullopt;
    std::erase(whole, mark);
  }
  text = point < text.size() ? whole + '.' + text.substr(point + 1) : whole;
  // Moving the point in the text, not dividing, makes 7.3% the very same double as 0.073.
  return parse_number(percent ? text + "e-2" : text);
}

/// Returns the decimal mark that the cells of some columns agree on, or 0.
char shown_decimal_mark(const Csv& table, std::size_t first, std::size_t last) {
  bool point = false;
  bool comma = false;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    for (std::size_t column = first; column < last; ++column) {
      const std::string_view cell = table.cell(row, column);
      if (cell.find_first_of(".,") == npos) continue;
      const bool with_point = number_with(cell, '.').has_value();
      const bool with_comma = number_with(cell, ',').has_value();
      point = point || (with_point && !with_comma);
      comma = comma || (with_comma && !with_point);
    }
  }
  return point == comma ? '\0' : point ? '.' : ',';
}

std::vector<double> date_days(const Csv& table, std::size_t column, Date start, DateOrder order) {
  std::vector<DateReadings> readings;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::string_view cell = table.cell(row, column);
    const DateReadings& read = readings.emplace_back(read_date(cell, start));
    if (!read.day_first && !read.month_first) {
      reject(table.where(row), "column '{}' holds '{}'; expected a date such as 1971-04-03{}",
             table.header()[column], cell,
             parse_number(cell) ? "; if a spreadsheet wrote this, format the column as dates" : "");
    }
    if (order == DateOrder::unknown && !(read.day_first && read.month_first)) {
      order = read.day_first ? DateOrder::day_first : DateOrder::month_first;
    }
  }
  std::vector<double> days;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto& [day_first, month_first] = readings[row];
    if (order == DateOrder::unknown && day_first && month_first && day_first != month_first) {
      reject(table.where(row),
             "the date '{}' is ambiguous: it can be {} or {}; write it that way, or set "
             "date_order = \"day_first\" or \"month_first\"",
             table.cell(row, column), iso_text(*day_first), iso_text(*month_first));
    }
    const std::optional<Date> date = order == DateOrder::month_first ? month_first : day_first;
    if (!date) {
      reject(table.where(row), "the date '{}' does not fit the others, which put the {} first",
             table.cell(row, column), order == DateOrder::month_first ? "month" : "day");
    }
    days.push_back(static_cast<double>((*date - start).count()));
  }
  return days;
}

/// Converts each day of the year, counted from 1, to its first occurrence from day 0 of the run.
/// Without dates, day 0 is 1 January.
std::vector<double> year_days(const Csv& table, std::size_t column, std::optional<Date> start) {
  const double origin = std::floor(common_year_position(start.value_or(Date{})));
  std::vector<double> days = numbers(table, column);
  for (std::size_t row = 0; row < days.size(); ++row) {
    if (days[row] < 1 || days[row] > days_per_year + 1) {
      reject(table.where(row), "day_of_year = {}; expected 1 to 366", number_text(days[row]));
    }
    days[row] -= 1 + origin;
    days[row] -= days_per_year * std::floor(days[row] / days_per_year);
  }
  return days;
}

}  // namespace

std::vector<double> optional_numbers(const Csv& table, std::size_t column, bool whole) {
  std::optional<char> shown;  // worked out when a cell needs it
  std::vector<double> values(table.rows(), std::numeric_limits<double>::quiet_NaN());
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::string_view cell = table.cell(row, column);
    if (is_missing(cell)) continue;
    const std::optional<double> point = number_with(cell, '.');
    const std::optional<double> comma = number_with(cell, ',');
    if (!point && !comma) {
      reject(table.where(row), "column '{}' holds '{}'; expected a number", table.header()[column],
             cell);
    }
    values[row] = point.value_or(comma.value_or(0));
    if (!point || !comma || *point == *comma) continue;

    if (!shown) shown = shown_decimal_mark(table, column, column + 1);
    if (shown == '\0') shown = shown_decimal_mark(table, 0, table.header().size());
    const char usual = table.delimiter() == ';' ? ',' : '.';
    const double small = std::min(*point, *comma);
    if (shown == '\0' && whole && small != std::floor(small)) {
      values[row] = std::max(*point, *comma);
      continue;
    }
    if (shown == '\0' && cell.find(usual) == npos) {
      reject(table.where(row),
             "'{}' in column '{}' is ambiguous: it can be {} or {}; write it without a thousands "
             "separator, or with a fourth decimal",
             cell, table.header()[column], number_text(*point), number_text(*comma));
    }
    values[row] = (shown == '\0' ? usual : *shown) == '.' ? *point : *comma;
  }
  return values;
}

std::vector<double> numbers(const Csv& table, std::size_t column, bool whole) {
  std::vector<double> values = optional_numbers(table, column, whole);
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (std::isnan(values[row])) {
      reject(table.where(row), "the value in column '{}' is missing; fill it in or remove the row",
             table.header()[column]);
    }
  }
  return values;
}

const std::vector<std::string>& time_columns() {
  static const std::vector<std::string> names{"day", "date", "day_of_year"};
  return names;
}

std::vector<double> row_days(const Csv& table, std::optional<Date> start, DateOrder order) {
  const auto date = table.find("date");
  const auto day = table.find("day");
  const auto day_of_year = table.find("day_of_year");
  if (date && start) return date_days(table, *date, *start, order);
  // If the table has a `month` column, `day` may be the day of the month.
  if (day && !table.find("month")) {
    const DateReadings first = read_date(table.cell(0, *day), start.value_or(Date{}));
    if (start && (first.day_first || first.month_first)) {
      return date_days(table, *day, *start, order);
    }
    return numbers(table, *day);
  }
  if (day_of_year) return year_days(table, *day_of_year, start);
  if (date) reject(table.where(), "the table has dates, so the scenario needs a start_date");
  if (day) {
    reject(table.where(),
           "beside 'month', 'day' can be the day of the month or of the run; add a 'date' column, "
           "or remove 'month'");
  }
  reject(table.where(), "there is no column 'day' or 'date'; found {}",
         listed(table.header(), "and"));
}

}  // namespace fadeout

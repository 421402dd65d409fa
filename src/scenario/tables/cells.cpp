#include "scenario/tables/cells.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <ranges>

#include "scenario/text.hpp"

namespace fadeout {
namespace {

using namespace std::string_view_literals;
constexpr auto npos = std::string_view::npos;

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

/// Returns whether a value is one that surveys use for "not known", such as 99, 9999.9 or -888.
bool is_missing_code(double value) {
  const double size = std::abs(value);
  if (std::isnan(size) || size < 88 || size > 1e10) return value == -9;
  std::string digits = replaced(number_text(size), ".", "");
  if (digits.size() > 2 && digits[0] == '9' && digits.back() >= '7') digits.back() = '9';
  return digits[0] >= '7' && digits.find_first_not_of(digits[0]) == npos;
}

}  // namespace

bool is_missing(std::string_view cell) {
  constexpr std::array marks{""sv,  "na"sv, "n/a"sv,     "#n/a"sv,    "nan"sv,  "null"sv, "<na>"sv,
                             "-"sv, "."sv,  "unknown"sv, "missing"sv, "none"sv, "?"sv};
  return std::ranges::count(marks, lower_case(cell)) > 0;
}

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

    if (!shown) {
      shown = shown_decimal_mark(table, column, column + 1);
      if (shown == '\0') shown = shown_decimal_mark(table, 0, table.header().size());
    }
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

void warn_of_mixed_percentages(const InputTable& table, std::size_t column) {
  const auto rows = std::views::iota(std::size_t{0}, table.rows());
  if (std::ranges::none_of(rows,
                           [&](std::size_t row) { return table.cell(row, column).ends_with('%'); }))
    return;
  for (const std::size_t row : rows) {
    const std::string_view cell = table.cell(row, column);
    if (!looks_like_number(cell) || number_with(cell, '.') == 0) continue;
    table.remarks().doubt(table.header()[column], table.where(row),
                          "'{}' is not read as a percentage, although other cells of column '{}' "
                          "are; give all of them a %, or none",
                          cell, table.header()[column]);
  }
}

void warn_of_missing_codes(const InputTable& table, std::size_t column,
                           std::span<const double> values) {
  constexpr double far_beyond = 3;
  std::optional<double> rest;
  for (const double value : values) {
    if (std::isnan(value) || is_missing_code(value)) continue;
    rest = std::max(rest.value_or(0), std::abs(value));
  }
  for (std::size_t row = 0; rest && row < values.size(); ++row) {
    if (!(std::abs(values[row]) > far_beyond * *rest) || !is_missing_code(values[row])) continue;
    const std::string& name = table.header()[column];
    table.remarks().doubt(name, table.where(row),
                          "{} = {} is used as it stands, but looks like a code for a missing "
                          "value, since the other rows reach only {:.4g}; if it is one, put the "
                          "true value or NA in its place",
                          name, number_text(values[row]), *rest);
  }
}

}  // namespace fadeout

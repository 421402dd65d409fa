#include "scenario/tables/workbook/number_format.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <optional>

#include "scenario/date.hpp"
#include "scenario/diagnostics.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

/// The part of a format that is for positive numbers.
struct FormatCode {
  std::string marks;    ///< the letters and signs that stand for the value, in lower case
  std::string literal;  ///< what is shown as it stands
};

FormatCode split_code(std::string_view code) {
  FormatCode parts;
  const auto take_until = [&](char end) {
    const std::string_view taken = code.substr(0, code.find(end));
    code.remove_prefix(std::min(taken.size() + 1, code.size()));
    return taken;
  };
  while (!code.empty() && code[0] != ';') {
    const char mark = code[0];
    code.remove_prefix(1);
    if (mark == '"') {
      parts.literal += take_until('"');
    } else if (mark == '[') {
      take_until(']');  // a colour, a language or a condition
    } else if ((mark == '\\' || mark == '_' || mark == '*') && !code.empty()) {
      if (mark == '\\') parts.literal += code[0];
      code.remove_prefix(1);
    } else {
      parts.marks += mark;
    }
  }
  parts.marks = replaced(replaced(lower_case(parts.marks), "general", "0"), "standard", "0");
  return parts;
}

/// Spells a number with its point moved `shift` places to the right, which rounds nothing.
std::string decimal_text(double value, std::size_t shift) {
  std::array<char, 400> buffer{};
  const std::string_view digits(
      buffer.data(),
      std::to_chars(buffer.begin(), buffer.end(), std::abs(value), std::chars_format::fixed).ptr);
  std::string whole(digits.substr(0, digits.find('.')));
  std::string decimals(digits.substr(std::min(whole.size() + 1, digits.size())));
  decimals.resize(std::max(decimals.size(), shift), '0');
  whole += decimals.substr(0, shift);
  decimals.erase(0, shift);
  whole.erase(0, std::min(whole.find_first_not_of('0'), whole.size() - 1));
  // In a column of people, 1.234 would be read as a number with a thousands mark.
  if (decimals.size() == 3 && whole.size() <= 3 && whole != "0") decimals += '0';
  return (value < 0 ? "-" : "") + whole + (decimals.empty() ? "" : ".") + decimals;
}

/// Returns the date that a spreadsheet's count of days stands for. The time of day is dropped.
std::optional<Date> date_of_serial(double serial, bool counts_from_1904) {
  constexpr double year_10000 = 2'958'466;
  constexpr double half_a_second = 0.5 / 86'400;
  // Spreadsheets count 29 February 1900, which never was, as day 60.
  constexpr int false_leap_day = 60;
  if (serial < (counts_from_1904 ? 0 : false_leap_day + 1) || serial >= year_10000) return {};
  return (counts_from_1904 ? make_date(1904, 1, 1) : make_date(1899, 12, 30)).value() +
         std::chrono::days(static_cast<int>(serial + half_a_second));
}

}  // namespace

NumberFormat::NumberFormat(std::string_view code) {
  const auto [marks, literal] = split_code(code);
  const auto has = [&own = marks](const char* any) {
    return own.find_first_of(any) != std::string::npos;
  };
  // Beside hours or seconds, an m stands for minutes.
  const bool has_month = has("m") && !has("hs");
  if (has("dy") || has_month) {
    shows_ = has_month && !has("d") ? Shows::month : Shows::date;
  } else if (has("%")) {
    shows_ = Shows::percentage;
  } else if (trimmed(literal) == "%") {
    shows_ = Shows::percent_sign;
  } else if (marks.find_first_not_of('0') == std::string::npos && marks.size() < 20) {
    digits_ = static_cast<std::uint8_t>(marks.size());
  }
}

NumberFormat NumberFormat::built_in(std::size_t id) {
  const auto within = [id](std::size_t first, std::size_t last) {
    return id >= first && id <= last;
  };
  if (within(9, 10)) return NumberFormat("0%");
  if (id == 17) return NumberFormat("mmm-yy");
  const bool is_asian_date = within(27, 31) || within(34, 36) || within(50, 58);
  return within(14, 16) || id == 22 || is_asian_date ? NumberFormat("d-mmm-yy") : NumberFormat();
}

std::string NumberFormat::text(double value, bool counts_from_1904) const {
  if (shows_ == Shows::percentage) return decimal_text(value, 2) + '%';
  if (shows_ == Shows::percent_sign) return decimal_text(value, 0) + '%';
  if (const auto date =
          shows_ == Shows::number ? std::nullopt : date_of_serial(value, counts_from_1904)) {
    // A month that is typed as "Mar 2019" is stored as its first day.
    const std::string text = iso_text(*date);
    return shows_ == Shows::month && text.ends_with("-01") ? text.substr(0, text.size() - 3) : text;
  }
  std::string text = decimal_text(value, 0);
  if (value >= 0 && value == std::floor(value) && text.size() < digits_)
    text.insert(0, digits_ - text.size(), '0');
  return text;
}

}  // namespace fadeout

#include <fmt/format.h>

#include "random/stream.hpp"
#include "scenario/series.hpp"
#include "scenario/tables/cells.hpp"
#include "scenario/tables/row_times.hpp"
#include "scenario/text.hpp"
#include "support/catch.hpp"

namespace fadeout::test {
namespace {

const Date new_year_1971 = std::chrono::year(1971) / 1 / 1;

InputTable table_of(std::string_view bytes, const TableChoices& choices = {}) {
  static Remarks remarks;
  return {std::string(bytes), "t.csv", std::vector<std::string>{"date", "day", "value"}, choices,
          remarks};
}

std::vector<double> values_of(std::string_view bytes) {
  InputTable table = table_of(bytes);
  return numbers(table, table.require("value"));
}

std::vector<double> days_of(std::string_view bytes, DateOrder order = DateOrder::unknown) {
  InputTable table = table_of(bytes, {.date_order = order});
  return middle_days(row_times(table, {new_year_1971}));
}

/// From Latin-1.
std::string encoded(const std::string& text, std::uint64_t way) {
  std::string out = std::array{"", "\xEF\xBB\xBF", "\xFF\xFE", "\xFE\xFF", "", ""}[way];
  for (const char c : text) {
    const auto code = static_cast<unsigned char>(c);
    if (way == 3) out += '\0';
    if (way < 2 && code >= 0x80) out += static_cast<char>(0xC0 | code >> 6);
    out += way < 2 && code >= 0x80 ? static_cast<char>(0x80 | (code & 0x3F)) : c;
    if (way == 2 || way == 5) out += '\0';
  }
  return out;
}

}  // namespace

TEST_CASE("a table as people save it reads like the clean one", "[scenario]") {
  const std::vector<std::vector<std::string>> dates{
      {"1971-04-03", "1971-04-25"},    {"03/04/1971", "25/04/1971"},
      {"4/3/1971", "4/25/1971"},       {"3.4.1971", "25.4.1971"},
      {"3 Apr 1971", "25 April 1971"}, {"03-Apr-71", "25-Apr-71"},
      {"1971/04/03", "1971/04/25"},    {"1971-04-03 00:00:00", "1971-04-25T00:00:00"}};
  Stream stream({1}, Purpose::design);
  const auto pick = [&](const auto& list) { return list[stream.below(list.size())]; };
  for (int trial = 0; trial < 2000; ++trial) {
    const std::string gap = pick(std::array{",", ";", "\t"});
    const std::string end = pick(std::array{"\n", "\r\n", "\r"});
    const std::string quote = pick(std::array{"", "\""});
    const std::string pad = pick(std::array{"", " "});
    const bool unnamed = stream.chance(0.3);
    const bool comma = gap == ";" && stream.chance(0.7);
    const std::string tail = stream.chance(0.2) ? gap : "";
    const auto line = [&](const std::string& first, const std::string& a, const std::string& b,
                          const std::string& c) {
      return fmt::format("{0}{1}{2}{1}{3}{4}{1}{5}{1}{3}{4}{1}{6}{1}{7}{8}{9}",
                         unnamed ? first + gap : "", quote, a, gap, pad, b, c, tail, end,
                         stream.chance(0.2) ? fmt::format("{0}{0}{1}", gap, end) : "");
    };
    const std::vector<std::string> spelt = pick(dates);
    std::string text =
        stream.chance(0.3) ? fmt::format("{0}{1}{1}", "Capacit\xE9 vectorielle", end) : "";
    text += line("", pick(std::array{"date", "Date", "DATE "}), "Lieu",
                 pick(std::array{"value", " Value"}));
    text += line("0", spelt[0], "S\xE9gou", comma ? "0,25" : "0.25");
    text += line("1", spelt[1], "Mopti", comma ? "1,125" : "1.125");
    const std::string bytes = encoded(text, stream.below(6));
    CAPTURE(text);
    REQUIRE(values_of(bytes) == std::vector{0.25, 1.125});
    REQUIRE(days_of(bytes) == std::vector<double>{92, 114});
    InputTable table = table_of(bytes);
    REQUIRE(table.cell(0, table.require("lieu")) == "S\u00E9gou");
  }
}

TEST_CASE("what is ambiguous in a table is refused with its line and cause", "[scenario]") {
  check_refusal([] { days_of("date,value\n1971-01-01,1\n03/04/1971,2\n"); },
                {"t.csv:3", "ambiguous", "1971-04-03", "1971-03-04"});
  check_refusal([] { days_of("date,value\n25/04/1971,1\n04/26/1971,2\n"); },
                {"t.csv:3", "does not fit"});
  check_refusal([] { days_of("date,value\n1971-02-30,1\n"); }, {"t.csv:2", "expected a date"});
  check_refusal([] { values_of("day,value\n0,1\n1,\n"); }, {"t.csv:3", "missing"});
  check_refusal([] { values_of("day,value\n0,1\n1,NA\n"); }, {"t.csv:3", "missing"});
  check_refusal([] { values_of("day,value\n0,1 or 2\n"); }, {"t.csv:2", "expected a number"});
  check_refusal([] { values_of("day\tvalue\n0\t1,234\n"); }, {"t.csv:2", "ambiguous"});
  check_refusal([] { values_of("day,value\n0,0,5\n"); }, {"t.csv:2"});
  check_refusal([] { values_of("day,value,value\n0,1,2\n"); }, {"t.csv:1", "value"});
  check_refusal([] { values_of("day,valu\n0,1\n"); }, {"t.csv:1", "valu"});
  check_refusal([] { values_of(""); }, {"t.csv"});
  CHECK(days_of("date,value\n03/04/1971,2\n", DateOrder::month_first) == std::vector<double>{62});
}

TEST_CASE("percentages and grouped thousands are numbers", "[scenario]") {
  CHECK(values_of("day,value\n0,7.3%\n1,\"1,234.5\"\n2,1e-3\n") ==
        std::vector{0.073, 1234.5, 0.001});
}

TEST_CASE("in a column of whole numbers, three digits after a mark are thousands", "[scenario]") {
  const Csv table("a\tb\n1,295\t2.400\n310\t12\n", "t.csv", std::vector<std::string>{"a"});
  CHECK(numbers(table, 0, true) == std::vector<double>{1295, 310});
  CHECK(numbers(table, 1, true) == std::vector<double>{2400, 12});
  CHECK(numbers(table, 1) == std::vector<double>{2.4, 12});
}

TEST_CASE("a label that is nearly the wanted one is not dropped in silence", "[scenario]") {
  const TableChoices kano{.conditions = {{"site", {"Kano"}}}};
  check_refusal([&] { table_of("site,value\nKano,1\nKano North,2\nKano.,3\n", kano); },
                {"t.csv:4", "punctuation"});
}

TEST_CASE("a stray byte in UTF-8 is named, and does not turn the rest into Windows-1252",
          "[scenario]") {
  check_refusal([] { decode_text("C\xC3\xB4te\n\ncaf\xE9\n", "t.csv"); }, {"t.csv:3", "not UTF-8"});
  CHECK(decode_text("C\xF4te\ncaf\xE9", "t.csv") == "C\xC3\xB4te\ncaf\xC3\xA9");
}

TEST_CASE("a yearly pattern keeps its phase against the calendar for 40 years", "[scenario]") {
  const Curve curve{{0, 180, 181, 182}, {0, 0, 1, 0}, false, 365};  // a spike on 1 July
  const std::vector<double> daily = daily_values(curve, Calendar(new_year_1971), 40 * 366, true);
  for (int year = 1971; year < 2011; ++year) {
    const Date july = std::chrono::year(year) / 7 / 1;
    CHECK(daily[static_cast<std::size_t>((july - new_year_1971).count())] == 1);
  }
}

TEST_CASE("a curve runs in lines or in steps, and wraps around its period", "[scenario]") {
  const Calendar undated(std::nullopt);
  CHECK(daily_values({{0, 2}, {1, 3}, false, 4}, undated, 6, true) ==
        std::vector<double>{1, 2, 3, 2, 1, 2});
  CHECK(daily_values({{0, 2}, {1, 3}, true, 0}, undated, 4, true) ==
        std::vector<double>{1, 1, 3, 3});
}

}  // namespace fadeout::test

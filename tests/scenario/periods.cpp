#include "scenario/period.hpp"

#include "random/stream.hpp"
#include "scenario/diagnostics.hpp"
#include "scenario/names.hpp"
#include "support/catch.hpp"

namespace fadeout::test {
namespace {

std::string span_of(std::string_view text) {
  const std::optional<Period> period = read_period(text, std::chrono::year(2019) / 1 / 1);
  if (!period) return "";
  return fmt::format("{} {} {}", iso_text(period->first), iso_text(period->middle),
                     iso_text(period->last));
}

}  // namespace

TEST_CASE("months, weeks and quarters are read as health systems write them", "[scenario]") {
  for (const char* text :
       {"2020-02", "202002", "Feb 2020", "february 2020", "02/2020", "2020M02", "Feb-20"}) {
    CHECK(span_of(text) == "2020-02-01 2020-02-15 2020-02-29");
  }
  for (const char* text : {"2019W07", "2019-W07", "2019W7", "Week 7 2019-02-11 - 2019-02-17"}) {
    CHECK(span_of(text) == "2019-02-11 2019-02-14 2019-02-17");
  }
  CHECK(span_of("2020W53") == "2020-12-28 2020-12-31 2021-01-03");
  CHECK(span_of("2019SunW1") == "2018-12-30 2019-01-02 2019-01-05");
  CHECK(span_of("2019Q2") == "2019-04-01 2019-05-15 2019-06-30");
  for (const char* text :
       {"2019W53", "2019-13", "2019", "2019.5", "43525", "Feb 20", "2019Q5", ""}) {
    CHECK(span_of(text).empty());
  }
}

TEST_CASE("the ISO weeks of successive years leave no day out", "[scenario]") {
  Date next = week_of(1900, 1).value().first;
  for (int year = 1900; year < 2300; ++year) {
    for (int week = 1; const std::optional<Period> period = week_of(year, week); ++week) {
      REQUIRE(period->first == next);
      next = period->last + std::chrono::days(1);
    }
  }
}

TEST_CASE("a misspelling is a slip of a letter or two, and no other word", "[scenario]") {
  CHECK(is_misspelling("rnu", "run"));
  CHECK(is_misspelling("Recovery Rte", "recovery_rate"));
  CHECK_FALSE(is_misspelling("age", "name"));
  CHECK_FALSE(is_misspelling("treated", "never_treated"));
  CHECK_FALSE(is_misspelling("recovery_days", "recovery_rate"));
  CHECK_FALSE(is_misspelling("village 1", "village 2"));
}

TEST_CASE("rounding never shows 1 for less, nor an interval without width", "[scenario]") {
  Stream stream({1}, Purpose::design);
  for (int trial = 0; trial < 2000; ++trial) {
    const double gap = std::pow(10.0, -14 * stream.uniform());
    REQUIRE(std::stod(rounded_text(1 - gap / 2)) < 1);
    REQUIRE(std::stod(rounded_text(gap / 2 - 1)) > -1);
    const double low = std::pow(10.0, 12 * stream.uniform() - 6);
    const int digits = digits_for_interval(low, low * (1 + gap));
    REQUIRE(rounded_text(low, digits) != rounded_text(low * (1 + gap), digits));
  }
}

}  // namespace fadeout::test

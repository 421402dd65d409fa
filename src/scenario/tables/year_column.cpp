#include "scenario/tables/year_column.hpp"

#include <algorithm>
#include <cmath>

#include "scenario/names.hpp"
#include "scenario/parameter.hpp"
#include "scenario/text.hpp"

namespace fadeout {

std::vector<int> calendar_years(std::vector<int> years, const StartDate& start) {
  const int least = std::ranges::min(years);
  for (int& year : years) {
    if (year < 100) year = least <= 1 ? start.year() + year - least : full_year(year, start.date());
  }
  return years;
}

std::vector<double> YearColumn::stated() const {
  std::vector<double> years;
  for (std::size_t row = 0; column_ && row < table_.rows(); ++row) {
    const std::optional<double> year = parse_number(table_.cell(row, *column_));
    if (!year || Parameter{"", "", "", Kind::whole, 0, 9999}.objection(*year)) return {};
    years.push_back(*year);
  }
  return years;
}

bool YearColumn::has_several() const {
  const std::vector<double> years = stated();
  return std::ranges::adjacent_find(years, std::not_equal_to{}) != years.end();
}

bool YearColumn::restarts_each_year(std::span<const double> days) const {
  const std::vector<double> years = stated();
  const auto [least, greatest] = std::ranges::minmax(days);
  if (years.empty() || least < 1 || greatest > days_per_year + 1) return false;
  if (frame_.start && years[0] > 1000) {
    for (std::size_t row = 0; row < days.size(); ++row) {
      const Date date = frame_.start->date_of(static_cast<int>(std::lround(days[row])));
      if (year_of(date) != years[row] && frame_.could_be_year(years[row])) return true;
    }
    return false;
  }
  // A run can start in any season, so one new year among rising days is no sign.
  const auto [first, last] = std::ranges::minmax(years);
  double latest_of_first = 0;
  double earliest_of_last = greatest;
  for (std::size_t row = 0; row < days.size(); ++row) {
    if (years[row] == first) latest_of_first = std::max(latest_of_first, days[row]);
    if (years[row] == last) earliest_of_last = std::min(earliest_of_last, days[row]);
  }
  return last > first + 1 || (last > first && earliest_of_last <= latest_of_first);
}

bool YearColumn::place_in_years(std::vector<double>& days) {
  const std::vector<double> years = stated();
  if (years.empty()) {
    warn_of_unread_years();
    return false;
  }
  const auto [first, last] = std::ranges::minmax(years);
  const std::string& column = table_.header()[*column_];
  if (frame_.is_yearly) {
    std::vector<double> spread = days;
    for (std::size_t row = 0; row < days.size(); ++row) spread[row] += days_per_year * years[row];
    if (std::ranges::max(spread) - std::ranges::min(spread) > days_per_year) {
      table_.remarks().doubt(column, table_.where(),
                             "column '{}' is not used, so the rows of several years are merged "
                             "into one that repeats; choose a year, or remove `period`",
                             column);
    }
    return false;
  }
  if (first == last && (!frame_.start || (first > 1000 && !frame_.could_be_year(first)))) {
    if (!frame_.start) return false;
    table_.remarks().doubt(column, table_.where(),
                           "column '{}' holds {}, which is outside the run, so the rows are "
                           "placed in the run's first year; check start_date",
                           column, number_text(first));
    return false;
  }
  if (!frame_.start) {
    const double origin = first < 100 ? std::min(first, 1.0) : first;
    table_.use(*column_);
    if (first >= 100) {
      table_.remarks().doubt(column, table_.where(),
                             "the scenario has no start_date, so day 0 is taken as 1 January {}, "
                             "from column '{}'; give start_date",
                             number_text(first), column);
    }
    for (std::size_t row = 0; row < days.size(); ++row) {
      days[row] += (years[row] - origin) * days_per_year - 1;
    }
    return true;
  }
  table_.use(*column_);
  const std::vector<int> full = calendar_years({years.begin(), years.end()}, *frame_.start);
  for (std::size_t row = 0; row < days.size(); ++row)
    days[row] += frame_.start->new_year(full[row]) - 1;
  return true;
}

void YearColumn::warn_of_unread_years() const {
  for (const std::size_t column : table_.unused_columns()) {
    bool holds_years = true;
    bool varies = false;
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      const double year = parse_number(table_.cell(row, column)).value_or(0);
      holds_years = holds_years && year >= 1900 && year <= 2100 && year == std::floor(year) &&
                    std::abs(year - parse_number(table_.cell(0, column)).value_or(0)) <= 20;
      varies = varies || table_.cell(row, column) != table_.cell(0, column);
    }
    if (!varies || !(holds_years || has_word(table_.header()[column], {"year", "yr", "annee"})))
      continue;
    table_.remarks().doubt(table_.header()[column], table_.where(),
                           "column '{}' is not used, so all rows are placed in one year; if it "
                           "holds the year, give {}",
                           table_.header()[column],
                           table_.remarks().how_to_name("year", table_.header()[column]));
  }
}

}  // namespace fadeout

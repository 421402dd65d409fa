#include "scenario/burden.hpp"

#include <algorithm>
#include <cmath>

namespace fadeout {
namespace {

/// Remaining life expectancy in sub-Saharan Africa, for both sexes, from the United Nations' World
/// Population Prospects 2022. The age of 48 is interpolated between 40 and 50.
const SiteRows african_life_table{{2000, 2010, 2020, 2030, 2050},
                                  {55.15, 59.04, 62.00, 64.30, 67.11},
                                  {50.99, 53.71, 55.97, 58.05, 60.40},
                                  {22.904, 24.02, 24.34, 25.90, 27.058}};

/// Reads a column between the years of column 0, and holds its ends.
double in_year(const SiteRows& rows, std::size_t column, double year) {
  const std::vector<double>& years = rows[0];
  const auto next = static_cast<std::size_t>(std::ranges::upper_bound(years, year) - years.begin());
  if (next == 0) return rows[column].front();
  if (next == years.size()) return rows[column].back();
  return std::lerp(rows[column][next - 1], rows[column][next],
                   (year - years[next - 1]) / (years[next] - years[next - 1]));
}

ByAgeGroup last_columns_in(const SiteRows& rows, double year) {
  ByAgeGroup values{};
  for (std::size_t group = 0; group < values.size(); ++group)
    values[group] = in_year(rows, rows.size() - values.size() + group, year);
  return values;
}

}  // namespace

int burden_year_of(const Scenario& scenario, int day) {
  day = std::max(day, 1);
  return scenario.start_date ? year_of(scenario.start_date->date_of(day))
                             : 1 + (day - 1) / days_per_year;
}

bool has_real_people(const Scenario& scenario) {
  return scenario.has_burden() &&
         (scenario.burden.table.exists() || scenario.has_value(scenario.burden.first_slot));
}

std::optional<RealPeople> real_people_in(const Scenario& scenario, Values values, int year) {
  if (const double given = scenario.burden.given(values, keys::real_people); is_set(given))
    return RealPeople{given};
  if (!scenario.burden.table.exists()) return std::nullopt;
  const SiteRows& rows = scenario.burden.table.of(values);
  RealPeople people{in_year(rows, 1, year)};
  if (is_set(rows.back()[0])) people.by_age = last_columns_in(rows, year);
  return people;
}

ByAgeGroup life_expectancy_in(const Scenario& scenario, Values values, int year) {
  constexpr int first_year_without_dates = 2000;
  const SiteTable& own = scenario.life_table.table;
  if (own.exists()) return last_columns_in(own.of(values), year);
  return last_columns_in(african_life_table,
                         scenario.start_date ? year : first_year_without_dates + year - 1);
}

const std::vector<std::string>& burden_settings() {
  static const std::vector<std::string> names{"start",   "end",   "currency", "life_table", "file",
                                              "columns", "where", "sheet",    "rows"};
  return names;
}

}  // namespace fadeout

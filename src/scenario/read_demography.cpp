// Reads [demography]: death rates by age, and perhaps by year and by site.
#include <cmath>
#include <numeric>

#include "scenario/limits.hpp"
#include "scenario/readers.hpp"
#include "scenario/site_split.hpp"
#include "scenario/stored_rows.hpp"
#include "scenario/tables/cells.hpp"
#include "scenario/tables/row_times.hpp"
#include "scenario/tables/units.hpp"

namespace fadeout {
namespace {

constexpr Parameter first_day_of_rates{"day", "", "", Kind::real, -10 * max_days, 10 * max_days};
constexpr Parameter last_age{"age_to", "", "years", Kind::real, 1.0 / days_per_year, 200};
constexpr Parameter any_death_rate{"death_rate", "", "per year", Kind::real, 0, unbounded};
constexpr Parameter death_rate{"death_rate", "", "per year", Kind::real, 1e-9, 100};

/// The death rate in one band of age, from one day on.
struct Band {
  double day;
  double last_age;
  double rate;
  std::size_t row;
};

using WhereOfRow = std::function<Where(std::size_t)>;

/// Refuses rates that no population has, and says which mistake would give them.
void check_scale(std::span<const Band> bands, const Where& where, const Remarks& remarks) {
  constexpr double shortest_life = 5;
  // Even a rate of 1 a year is below this, if it is written for a day.
  constexpr double lowest_top_rate = 0.003;
  if (remarks.is_confirmed("death_rate")) return;
  double alive = 1;
  double life = 0;
  for (double age = 0; const Band& band : bands) {
    const double span = band.last_age - std::exchange(age, band.last_age);
    const double dying = -std::expm1(-band.rate * span);
    life += alive * (band.rate > 0 ? dying / band.rate : span);
    alive *= 1 - dying;
  }
  const double highest = std::ranges::max(bands, {}, &Band::rate).rate;
  if (highest < lowest_top_rate) {
    reject(where,
           "the highest death_rate is {}, so hardly anyone would die; the rates are for a year, so "
           "if these are daily, multiply them by 365. {}",
           rounded_text(highest), remarks.how_to_confirm("death_rate"));
  }
  if (life >= shortest_life) return;
  reject(
      where,
      "with these values of death_rate and age_to, people would live {} years on average; the "
      "rates are for one person and one year, so if these are per 1,000, divide them by 1,000. {}",
      rounded_text(life, 2), remarks.how_to_confirm("death_rate"));
}

/// One slip in a band of children or young adults would leave hardly anyone older.
void warn_of_deadly_bands(std::span<const Band> bands, const WhereOfRow& where, Remarks& remarks) {
  constexpr double highest_likely_rate = 0.5;
  for (double age = 0; const Band& band : bands) {
    if (age >= 1 && age < 40 && band.rate > highest_likely_rate) {
      remarks.doubt("death_rate", where(band.row),
                    "death_rate = {} is for one person and one year, so hardly anyone lives long "
                    "past the age of {}",
                    number_text(band.rate), rounded_text(age));
    }
    age = band.last_age;
  }
}

/// Sorts and checks the bands of one site.
SiteRows rows_of(std::vector<Band> bands, const WhereOfRow& where, Scenario& scenario) {
  std::ranges::stable_sort(bands, {},
                           [](const Band& one) { return std::pair(one.day, one.last_age); });
  SiteRows rows(columns::of_demography.size());
  for (auto first = bands.begin(); first != bands.end();) {
    const auto end = std::ranges::upper_bound(first, bands.end(), first->day, {}, &Band::day);
    check_scale({first, end}, where(first->row), scenario.remarks);
    warn_of_deadly_bands({first, end}, where, scenario.remarks);
    for (auto band = first; band != end; ++band) {
      if (const auto why = death_rate.objection(band->rate))
        reject(where(band->row), "death_rate = {}: {}", number_text(band->rate), *why);
      if (band != first && std::lround(band->last_age * days_per_year) ==
                               std::lround((band - 1)->last_age * days_per_year)) {
        reject(where(band->row),
               "age_to = {} is on line {} too; keep one row for each band of age, or choose rows "
               "with `where`",
               number_text(band->last_age), where((band - 1)->row).line);
      }
      // Later years cannot matter, and a projection to 2100 would make every result larger.
      if (band->day > scenario.days && first != bands.begin()) continue;
      rows[columns::day].push_back(band->day);
      rows[columns::last_age].push_back(band->last_age);
      rows[columns::death_rate].push_back(band->rate);
    }
    if (const Band& last = *(end - 1); last.last_age < 60) {
      scenario.remarks.doubt("age_to", where(last.row),
                             "the last band ends at {} years, and everyone dies on reaching that "
                             "age; for an open band, give an age such as 100",
                             number_text(last.last_age));
    }
    first = end;
  }
  return rows;
}

std::vector<double> checked_numbers(InputTable& table, std::size_t column, const Parameter& range) {
  std::vector<double> values = numbers(table, column);
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (const auto why = range.objection(values[row]))
      reject(table.where(row), "{} = {}: {}", range.key, number_text(values[row]), *why);
  }
  return values;
}

SiteTable read_death_file(const std::filesystem::path& path, const TableChoices& choices,
                          Scenario& scenario) {
  std::vector<std::string> roles{"age_to", "death_rate", "site"};
  roles.insert(roles.end(), time_names().begin(), time_names().end());
  InputTable table(path, roles, choices, scenario.remarks);
  const SiteSplit split = split_by_site(table, scenario, {});
  const std::vector<double> ages = checked_numbers(table, table.require("age_to"), last_age);
  const std::size_t column = table.require("death_rate");
  std::vector<double> rates = checked_numbers(table, column, any_death_rate);
  convert_to_shares(table, column, rates);
  std::vector<RowTime> times(table.rows(), {0});
  if (!time_columns(table).empty()) {
    times = row_times(table, {scenario.start_date, scenario.days, false, true});
    table.explain("the first rates also hold before their time, and the last after it");
  }
  SiteTable all = split.table(scenario, [&](std::span<const std::size_t> rows) {
    std::vector<Band> bands;
    for (const std::size_t row : rows)
      bands.push_back({times[row].first, ages[row], rates[row], row});
    return rows_of(
        std::move(bands), [&](std::size_t row) { return table.where(row); }, scenario);
  });
  table.report();
  return all;
}

SiteTable read_death_lists(const Entry& entry, Scenario& scenario) {
  const Entry of_ages = entry.require("age_to");
  const std::vector<double> ages = of_ages.numbers(last_age);
  const std::vector<double> rates = entry.require("death_rate").numbers(any_death_rate);
  if (ages.size() != rates.size())
    of_ages.fail(fmt::format("there are {} ages but {} death rates", ages.size(), rates.size()));
  if (std::ranges::adjacent_find(ages, std::greater_equal{}) != ages.end())
    of_ages.fail("the ages must rise, each once");
  std::vector<Band> bands;
  bands.reserve(ages.size());
  for (std::size_t i = 0; i < ages.size(); ++i) bands.push_back({0, ages[i], rates[i], i});
  const auto where = [&](std::size_t) { return entry.require("death_rate").where(); };
  return {Split::none, 0, {rows_of(std::move(bands), where, scenario)}};
}

}  // namespace

void read_demography(const Entry& entry, const std::filesystem::path& folder, Scenario& scenario) {
  require_of_model(scenario, Capability::demography, entry.where());
  Section& own = scenario.demography = {"demography", entry.where()};
  if (const std::optional<Entry> rows = stored_rows_in(entry)) {
    entry.allow_only(site_table_keys);
    own.table = read_stored_rows(*rows, columns::of_demography,
                                 std::array{first_day_of_rates, last_age, death_rate}, scenario);
  } else if (const std::optional<Entry> file = entry.find("file")) {
    entry.allow_only(table_file_keys);
    own.table = read_death_file(scenario.tables.emplace_back(folder / file->text()),
                                read_table_choices(entry, scenario), scenario);
  } else {
    entry.allow_only(std::vector<std::string>{"age_to", "death_rate", "file"});
    own.table = read_death_lists(entry, scenario);
  }
}

}  // namespace fadeout

// Reads [burden]: its window, its table of real people and its life table.

#include <algorithm>
#include <cmath>
#include <map>

#include "scenario/burden.hpp"
#include "scenario/limits.hpp"
#include "scenario/readers.hpp"
#include "scenario/site_split.hpp"
#include "scenario/stored_rows.hpp"
#include "scenario/tables/observation_readers.hpp"
#include "scenario/tables/row_times.hpp"
#include "scenario/tables/summary_rows.hpp"
#include "scenario/tables/units.hpp"

namespace fadeout {
namespace {

constexpr Parameter window_day{"day", "", "", Kind::day, -unbounded, unbounded};
constexpr Parameter table_year{"year", "", "", Kind::whole, 0, 9999};
constexpr Parameter head_count{"", "", "", Kind::real, 0, keys::real_people.max};
constexpr Parameter years_left{"life_expectancy", "", "", Kind::real, 0, 120};

const ColumnSpec year_spec{table_year, {"annee", "année", "ano", "año"}};
const ColumnSpec people_spec{{"people", "", "", Kind::real, 0, keys::real_people.max},
                             {"population", "total_population", "population_thousands",
                              "population_millions", "par_pf", "pop"}};
const ColumnSpec exact_age_spec{{"age", "", "years", Kind::real, 0, 200}, {"x", "age_from"}};
const ColumnSpec expectancy_spec{years_left, {"ex", "expected_years"}};

using RowsByYear = std::map<double, std::vector<std::size_t>>;

/// A table of [burden], with its rows by site and by year.
class YearlyTable {
 public:
  YearlyTable(const Entry& entry, const Entry& file, const std::filesystem::path& folder,
              std::vector<std::string> roles, Scenario& scenario)
      : table(scenario.tables.emplace_back(folder / file.text()), with_site_and_year(roles),
              choices_of(entry, file, scenario), scenario.remarks),
        scenario_(scenario) {
    leave_out_summary_rows(table, time_columns(table));
    split_ = split_by_site(table, scenario, {});
    if (split_.split == Split::places) {
      reject(table.where(),
             "[burden] is for the whole region, whose places are simulated in their true "
             "proportions; give its total, without a column of places");
    }
    years_ = year_spec.is_in(table) ? year_spec.read(table) : std::vector<double>(table.rows(), 0);
    if (!scenario.start_date && std::ranges::max(years_) > max_days / days_per_year) {
      reject(table.where(),
             "the table has calendar years, but the run has no dates; give start_date or "
             "start_year at the top of the scenario");
    }
  }

  /// Calls read(rows) for each site and year, which returns the other cells of that year's row.
  template <class Read>
  SiteTable by_year(const Read& read) {
    SiteTable all = split_.table(scenario_, [&](std::span<const std::size_t> rows) {
      RowsByYear by_year;
      for (const std::size_t row : rows) by_year[years_[row]].push_back(row);
      keep_years_of_run(by_year);
      SiteRows columns(1);
      for (const auto& [year, own] : by_year) {
        const auto cells = read(own);
        columns.resize(1 + cells.size());
        columns[0].push_back(year);
        for (std::size_t i = 0; i < cells.size(); ++i) columns[1 + i].push_back(cells[i]);
      }
      return columns;
    });
    if (year_spec.is_in(table))
      table.explain("years between rows are interpolated, and the first and last rows hold beyond");
    table.report();
    return all;
  }

  [[nodiscard]] bool serves_all_districts() const {
    return split_.split == Split::none && scenario_.districts.names.size() > 1;
  }

  InputTable table;

 private:
  static std::vector<std::string>& with_site_and_year(std::vector<std::string>& roles) {
    roles.insert(roles.end(), {"site", "year", "district", "name"});
    return roles;
  }

  static TableChoices choices_of(const Entry& entry, const Entry& file, const Scenario& scenario) {
    TableChoices choices = entry.is_table() ? read_table_choices(entry, scenario) : TableChoices{};
    if (scenario.tables_in_memory.contains(file.text()))
      choices.text = scenario.tables_in_memory.at(file.text());
    return choices;
  }

  /// Drops the years that cannot matter, since a projection to 2100 would make every result larger.
  void keep_years_of_run(RowsByYear& by_year) const {
    const auto after = by_year.lower_bound(burden_year_of(scenario_, scenario_.days));
    if (after != by_year.end()) by_year.erase(std::next(after), by_year.end());
    const auto within = by_year.upper_bound(burden_year_of(scenario_, 0));
    if (within != by_year.begin()) by_year.erase(by_year.begin(), std::prev(within));
  }

  Scenario& scenario_;
  SiteSplit split_;
  std::vector<double> years_;
};

/// Adds up one site's people of one year, and shares out each band of age evenly over its years.
std::array<double, 4> people_of_year(const InputTable& table, std::vector<std::size_t> rows,
                                     std::span<const double> people,
                                     std::span<const std::optional<AgeGroup>> ages) {
  const auto has_ages = [&](std::size_t row) { return ages[row].has_value(); };
  std::array<double, 4> sums{people[rows[0]], unset, unset, unset};
  if (rows.size() > 1 && !std::ranges::all_of(rows, has_ages)) {
    reject(
        table.where(rows[1]),
        "these people are also counted on line {}; add up rows such as men's and women's, so that "
        "a site has one for each `year` and `age_group`, or choose rows with `where`",
        table.where(rows[0]).line);
  }
  if (has_ages(rows[0])) {
    const auto band_of = [&](std::size_t row) {
      const AgeGroup own = ages[row].value_or(AgeGroup{});
      return AgeGroup{own.from, std::max(std::min(own.to, burden_ages.back().to), own.from + 1e-9)};
    };
    std::ranges::stable_sort(rows, {}, [&](std::size_t row) { return band_of(row).from; });
    sums = {};
    double reached = 0;
    for (const std::size_t row : rows) {
      const auto [from, to] = band_of(row);
      if (std::abs(from - reached) > 0.1) {
        reject(table.where(row),
               "this band starts at the age of {}, but those before it end at {}; each age needs "
               "one row for each site and year",
               rounded_text(from), rounded_text(reached));
      }
      if (rows.size() > 1 && from < burden_ages.back().from &&
          to - from > 2 * burden_ages.back().from) {
        table.remarks().doubt("age_group", table.where(),
                              "a band of age from {} to {} is shared out evenly over its years, "
                              "which leaves too few children; split it at 15",
                              rounded_text(from), rounded_text(to));
      }
      // A single age stands for its year of life.
      reached = ages[row]->from == ages[row]->to ? from + 1 : ages[row]->to;
      sums[0] += people[row];
      for (std::size_t group = 0; group < burden_ages.size(); ++group) {
        const double end = group + 1 < burden_ages.size() ? burden_ages[group].to : unbounded;
        const double overlap = std::min(to, end) - std::max(from, burden_ages[group].from);
        sums[1 + group] += people[row] * std::max(overlap, 0.0) / (to - from);
      }
    }
    if (reached < ages_at_death.back()) {
      reject(table.where(rows.back()), "the bands end at the age of {}; give people of all ages",
             rounded_text(reached));
    }
    // One band of all ages says nothing about ages.
    if (rows.size() == 1) sums = {sums[0], unset, unset, unset};
  }
  if (sums[0] < keys::real_people.min)
    reject(table.where(rows[0]), "nobody lives here; give its people, or leave the district out");
  return sums;
}

SiteTable read_people(const Entry& entry, const Entry& file, const std::filesystem::path& folder,
                      Scenario& scenario) {
  YearlyTable source(entry, file, folder, expected_names(std::array{&people_spec}, age_names()),
                     scenario);
  InputTable& table = source.table;
  const std::size_t column = table.require(people_spec.names());
  std::vector<double> people = numbers(table, column);
  convert_to_people(table, column, people);
  for (std::size_t row = 0; row < people.size(); ++row) {
    if (const auto why = head_count.objection(people[row]))
      reject(table.where(row), "people = {}: {}", number_text(people[row]), *why);
  }
  const std::vector<std::optional<AgeGroup>> ages = read_ages(table, true, false);
  if (source.serves_all_districts()) {
    scenario.remarks.doubt("burden.file", table.where(),
                           "the table has no column `site`, so each district is given all of these "
                           "people");
  }
  SiteTable all = source.by_year([&](const std::vector<std::size_t>& rows) {
    return people_of_year(table, rows, people, ages);
  });
  const int first = burden_year_of(scenario, scenario.burden.first_day);
  const int last = burden_year_of(scenario, scenario.burden.last_day);
  for (const SiteRows& rows : all.sites()) {
    const auto count = std::ranges::count_if(rows.back(), is_set);
    if (count > 0 && count < std::ssize(rows[0]))
      reject(table.where(), "some years of a site have bands of age and others do not; give all");
    if (rows[0].back() == 0 || (rows[0].front() <= first && rows[0].back() >= last)) continue;
    scenario.remarks.doubt("burden.file", table.where(),
                           "the totals are for {} to {}, and the table does not reach that far, so "
                           "the population stays as in its {} year",
                           first, last, rows[0].back() < last ? "last" : "first");
  }
  return all;
}

SiteTable read_life_table(const Entry& entry, const std::filesystem::path& folder,
                          Scenario& scenario) {
  if (entry.is_table()) {
    entry.allow_only(site_table_keys);
    if (const std::optional<Entry> rows = stored_rows_in(entry)) {
      return read_stored_rows(*rows, columns::of_life_table,
                              std::array{table_year, years_left, years_left, years_left}, scenario);
    }
  }
  YearlyTable source(entry, entry.is_table() ? entry.require("file") : entry, folder,
                     expected_names(std::array{&exact_age_spec, &expectancy_spec}, {}), scenario);
  InputTable& table = source.table;
  const std::vector<double> ages = exact_age_spec.read(table);
  const std::vector<double> left = expectancy_spec.read(table);
  return source.by_year([&](const std::vector<std::size_t>& rows) {
    std::map<double, std::size_t> by_age;
    for (const std::size_t row : rows) {
      if (const auto [first, is_new] = by_age.emplace(ages[row], row); !is_new) {
        reject(table.where(row),
               "the age {} is on line {} too; keep one row for both sexes together, or choose rows "
               "with `where`",
               number_text(ages[row]), table.where(first->second).line);
      }
    }
    ByAgeGroup expected{};
    for (std::size_t group = 0; const double age : ages_at_death) {
      const auto above = by_age.lower_bound(age);
      if (above == by_age.end() || (above == by_age.begin() && above->first > age)) {
        reject(table.where(rows[0]),
               "the life table does not reach the age of {}; it needs the years that are left at "
               "each age, and not only at birth",
               age);
      }
      const auto below = above->first == age ? above : std::prev(above);
      expected[group++] =
          std::lerp(left[below->second], left[above->second],
                    above == below ? 0 : (age - below->first) / (above->first - below->first));
    }
    return expected;
  });
}

void read_window(const Entry& entry, Scenario& scenario) {
  const TimeFrame frame{scenario.start_date, scenario.days};
  const auto day_of = [&](const std::string& key, int fallback) {
    const std::optional<Entry> given = entry.find(key);
    if (!given) return fallback;
    const double day = given->number(window_day, scenario.start_date);
    if (day < 0 || day > scenario.days) {
      given->fail(
          fmt::format("{} is outside the run, which is from {} to {}",
                      frame.day_text(static_cast<int>(std::clamp(day, -max_days, max_days))),
                      frame.day_text(0), frame.day_text(scenario.days)));
    }
    warn_of_year_as_day(*given, "burden." + key, scenario);
    return static_cast<int>(day);
  };
  Burden& burden = scenario.burden;
  burden.first_day = day_of("start", 0);
  burden.last_day = day_of("end", scenario.days);
  if (burden.last_day < burden.first_day) entry.require("end").fail("this is before `start`");
}

/// Returns the highest value that the scenario lists for a slot.
double highest_listed(const Scenario& scenario, std::size_t slot) {
  double highest = scenario.values[slot];
  for (const std::vector<Axis>* axes : {&scenario.grid, &scenario.districts.columns}) {
    for (const Axis& axis : *axes) {
      if (axis.slot == slot) highest = std::ranges::max(axis.values);
    }
  }
  return highest;
}

}  // namespace

void read_burden(const Entry& entry, const std::filesystem::path& folder, Scenario& scenario) {
  require_of_model(scenario, Capability::burden, entry.where());
  Burden& burden = scenario.burden;
  read_window(entry, scenario);
  if (const auto currency = entry.find("currency")) burden.currency = name_in(*currency);
  if (const std::optional<Entry> rows = stored_rows_in(entry)) {
    burden.table = read_stored_rows(
        *rows, columns::of_people,
        std::array{table_year, keys::real_people, head_count, head_count, head_count}, scenario);
  } else if (const std::optional<Entry> file = entry.find("file")) {
    burden.table = read_people(entry, *file, folder, scenario);
  }
  if (const auto table = entry.find("life_table")) {
    require_of_model(scenario, Capability::severe_disease, table->where(), "life_table");
    scenario.life_table.table = read_life_table(*table, folder, scenario);
  }
}

void check_burden(Scenario& scenario) {
  constexpr double highest_likely_discount = 0.25;
  const Burden& burden = scenario.burden;
  const auto slot_of = [&](const Parameter& key) { return burden.slot(key).value(); };
  const auto gives = [&](const Parameter& key) {
    return burden.slot(key) && scenario.has_value(slot_of(key));
  };
  const auto where = [&](const Parameter& key) { return scenario.slots[slot_of(key)].where; };
  if (gives(keys::real_people) && burden.table.exists())
    reject(where(keys::real_people),
           "burden.people and burden.file both give the people; keep one");
  if (gives(keys::real_people) && scenario.districts.names.size() > 1 &&
      std::ranges::count(scenario.districts.columns, slot_of(keys::real_people), &Axis::slot) ==
          0) {
    scenario.remarks.doubt("burden.people", where(keys::real_people),
                           "each of the {} districts is given all of burden.people; for their own "
                           "numbers, make it a column of [points]",
                           scenario.districts.names.size());
  }
  if (gives(keys::value_per_daly) && gives(keys::value_per_case)) {
    reject(where(keys::value_per_case),
           "value_per_daly and value_per_case would count each case twice; keep one");
  }
  for (const Parameter* key : {&keys::real_people, &keys::value_per_case, &keys::value_per_daly}) {
    const auto lacks_it = [&](const Strategy& one) { return !one.values.contains(slot_of(*key)); };
    if (gives(*key) && scenario.varied_by(slot_of(*key)) == "a strategy" &&
        !is_set(scenario.values[slot_of(*key)]) &&
        std::ranges::any_of(scenario.strategies, lacks_it))
      reject(where(*key), "only some strategies have burden.{}; give it under [burden]", key->key);
  }
  const double rate = highest_listed(scenario, slot_of(keys::discount_rate));
  if (rate > highest_likely_discount && !scenario.remarks.is_confirmed("burden.discount_rate")) {
    reject(where(keys::discount_rate),
           "burden.discount_rate = {} is {:.12g}% a year; for {}% write {:.12g}. {}",
           number_text(rate), 100 * rate, number_text(rate), rate / 100,
           scenario.remarks.how_to_confirm("burden.discount_rate"));
  }
  for (const Parameter* key : {&keys::value_per_case, &keys::value_per_daly}) {
    if (!gives(*key) || scenario.strategies.size() > 1) continue;
    scenario.remarks.doubt(scenario.slots[slot_of(*key)].key, where(*key),
                           "burden.{} has no effect, since a net benefit compares strategies",
                           key->key);
  }
}

}  // namespace fadeout

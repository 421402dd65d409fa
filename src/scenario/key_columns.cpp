#include "scenario/key_columns.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <ranges>

#include "scenario/names.hpp"
#include "scenario/pattern.hpp"
#include "scenario/tables/cells.hpp"
#include "scenario/tables/groupings.hpp"
#include "scenario/tables/row_times.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

bool says_percent(const std::string& name) {
  return name.find('%') != std::string::npos || has_word(name, {"percent", "percentage", "pct"});
}

/// Returns the number of people that a share's column is counted per, as in "per 1,000", or 1.
double stated_denominator(const std::string& name) {
  static const Pattern per(".*(^|[^a-z])(per|pour|por)_?(10+)([^0-9].*)?");
  std::string plain = plain_name(name);
  // A comma, a point or a space may mark the thousands.
  for (const char* marked : {",000", ".000", "_000"}) plain = replaced(plain, marked, "000");
  const std::vector<std::string> parts = per.parts_of(plain);
  return !parts.empty() ? parse_number(parts[3]).value() : says_percent(name) ? 100 : 1;
}

/// Returns the number of people that 1 stands for in a column such as "Population (thousands)".
double stated_multiple(const std::string& name) {
  if (has_word(name, {"million", "millions"})) return 1e6;
  static const Pattern three_zeros("(.*[^0-9])?1?[,. ]?000([^0-9].*)?");
  return has_word(name, {"thousand", "thousands", "milliers", "milhares"}) ||
                 !three_zeros.parts_of(name).empty()
             ? 1000
             : 1;
}

/// Returns a column's name without a unit after it, such as "(%)" or "[thousands]".
std::string without_unit(const std::string& name) {
  const std::size_t unit = name.find_first_of("([%");
  const bool states_one = stated_denominator(name) > 1 || stated_multiple(name) > 1;
  return states_one ? std::string(trimmed(name.substr(0, unit))) : name;
}

void convert_to_shares(InputTable& table, std::size_t column, std::span<double> values) {
  const std::string& name = table.header()[column];
  const double denominator = stated_denominator(name);
  if (denominator == 1) return warn_of_mixed_percentages(table, column);
  if (denominator == 100 && std::ranges::none_of(values, [](double value) { return value > 1; }) &&
      !table.cell(0, column).ends_with('%')) {
    table.remarks().doubt(
        name, table.where(),
        "column '{}' is read as percentages, so {} is {}%; if it holds shares, rename it", name,
        table.cell(0, column), table.cell(0, column));
  }
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (is_set(values[row]) && !table.cell(row, column).ends_with('%'))
      values[row] = parse_number(fmt::format("{:.15g}", values[row] / denominator)).value();
  }
  table.explain(denominator == 100 ? "a column whose name says so is in percent"
                                   : "a column is counted per as many people as its name says");
}

/// A projected population, or one that was summed from a map, nearly always has decimals.
void convert_to_people(InputTable& table, std::size_t column, std::span<double> values) {
  const std::string& name = table.header()[column];
  const double multiple = stated_multiple(name);
  if (multiple > 1)
    table.explain("a population is in the thousands or millions that its name says");
  bool is_rounded = false;
  for (double& value : values) {
    const double people = keys::population.without_rounding_error(value * multiple);
    value = std::round(people);
    is_rounded = is_rounded || std::abs(value - people) > 0;
  }
  if (!is_rounded) return;
  table.explain("a population is rounded to whole people");
  if (multiple > 1 || std::ranges::any_of(values, [](double value) { return value >= 1000; }))
    return;
  table.remarks().doubt(
      name, table.where(),
      "column '{0}' has decimals and no value of 1,000 or more, and is rounded to "
      "whole people; if it is in thousands, call it '{0} (thousands)'",
      name);
}

/// A spreadsheet keeps a date as its number of days since 1900, and may save it so.
void warn_of_serial_dates(const InputTable& table, std::size_t column, std::span<const double> days,
                          const Scenario& scenario) {
  constexpr double year_1950 = 18'264;
  constexpr double year_2100 = 73'051;
  const auto found = std::ranges::find_if(days, [&](double day) {
    return day > std::max<double>(scenario.days, year_1950) && day < year_2100;
  });
  if (found == days.end()) return;
  const std::string& name = table.header()[column];
  table.remarks().doubt(name, table.where(),
                        "column '{}' holds day {}, which is after the last day; if a spreadsheet "
                        "wrote this, format the column as dates",
                        name, number_text(*found));
}

std::vector<double> values_in(InputTable& table, std::size_t column, const Parameter& parameter,
                              const Scenario& scenario, Rows rows) {
  const auto is_date = [&](std::size_t row) {
    return !is_missing(table.cell(row, column)) && !parse_number(table.cell(row, column));
  };
  if (parameter.kind == Kind::day &&
      std::ranges::any_of(std::views::iota(std::size_t{0}, table.rows()), is_date)) {
    return middle_days(column_dates(table, column, {scenario.start_date, scenario.days}));
  }
  const std::string& name = table.header()[column];
  const bool are_people = &parameter == &keys::population;
  const bool are_whole = parameter.is_whole() && (!are_people || stated_multiple(name) == 1);
  std::vector<double> values =
      (rows == Rows::places ? optional_numbers : numbers)(table, column, are_whole);
  if (!std::ranges::all_of(values, is_set))
    table.explain("an empty cell takes the scenario's value");
  if (parameter.kind == Kind::day) warn_of_serial_dates(table, column, values, scenario);
  if (are_people) {
    convert_to_people(table, column, values);
  } else if (parameter.max == 1 && !parameter.is_whole()) {
    convert_to_shares(table, column, values);
  } else if (!says_percent(name)) {
    warn_of_mixed_percentages(table, column);
  }
  for (double& value : values) value = parameter.without_rounding_error(value);
  return values;
}

/// Returns whether a column is a key's: by the user's word, by its name, or by its name with a unit
/// that the key can have.
bool is_column_of(const InputTable& table, std::size_t column, const Slot& slot) {
  const std::string& name = table.header()[column];
  const std::string key = plain_name(slot.key);
  if (table.is_named(column) || plain_name(name) == key) return table.find(slot.key) == column;
  if (name.find_first_of("([%") == std::string::npos) return false;
  const bool suits_unit = slot.parameter == &keys::population
                              ? stated_multiple(name) > 1 && stated_denominator(name) == 1
                              : slot.parameter->max == 1 && stated_denominator(name) > 1;
  return suits_unit && plain_name(without_unit(name)) == key && !table.find(slot.key);
}

/// Makes a slot for each column that is named for a place's key.
void add_slots_of_places(const InputTable& table, Scenario& scenario) {
  for (const std::string& name : table.header()) {
    try {
      if (!scenario.places.empty()) scenario.slot_for(name, table.where());
    } catch (const InputError&) {
      // The caller warns of a column that is no key.
    }
  }
}

}  // namespace

std::vector<std::string> key_names(const Scenario& scenario) {
  std::vector<std::string> keys;
  keys.reserve(scenario.slots.size());
  for (const Slot& slot : scenario.slots) keys.push_back(slot.key);
  return keys;
}

std::vector<KeyColumn> read_key_columns(InputTable& table, Scenario& scenario, Rows rows) {
  if (rows == Rows::settings) add_slots_of_places(table, scenario);
  std::vector<KeyColumn> columns;
  for (std::size_t column = 0; column < table.header().size(); ++column) {
    const auto found = std::ranges::find_if(
        scenario.slots, [&](const Slot& one) { return is_column_of(table, column, one); });
    if (found == scenario.slots.end()) continue;
    const auto slot = static_cast<std::size_t>(found - scenario.slots.begin());
    const std::string& key = found->key;
    if (std::ranges::count(columns, slot, [](const KeyColumn& one) { return one.key.slot; }) > 0)
      reject(table.where(), "two columns give {}; keep one", key);
    if (scenario.is_varied(slot))
      reject(table.where(), "'{}' is in {} too; keep one", key, scenario.varied_by(slot));
    const Parameter& parameter = *scenario.slots[slot].parameter;
    std::vector<double> values = values_in(table, table.use(column), parameter, scenario, rows);
    for (std::size_t row = 0; row < table.rows(); ++row) {
      if (const auto why = parameter.objection(values[row]); why && is_set(values[row])) {
        const std::string_view cell = table.cell(row, column);
        if (parameter.max == 1 && (cell.ends_with('%') || says_percent(table.header()[column]))) {
          reject(table.where(row), "{} = {}{}: expected {:g}% to 100%", key, cell,
                 cell.ends_with('%') ? "" : "%", 100 * parameter.min);
        }
        reject(table.where(row), "{} = {}: {}", key, number_text(values[row]),
               *why + (why->find("% write") == std::string::npos
                           ? ""
                           : ", or put % in the cells or the column's name"));
      }
    }
    warn_of_missing_codes(table, column, values);
    if (rows == Rows::settings) scenario.slots[slot].where = table.where();
    columns.push_back({column, {slot, std::move(values)}});
  }
  return columns;
}

bool is_description(const InputTable& table, std::size_t column) {
  const std::string& name = table.header()[column];
  if (names_a_note(name) || plain_name(name) == "x" ||
      has_word(name, {"id", "code", "pcode", "index", "unnamed", "lat", "latitude", "lon", "long",
                      "longitude"})) {
    return true;
  }
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::string cell = lower_case(table.cell(row, column));
    if (looks_like_number(cell) || cell == "true" || cell == "yes") return false;
  }
  return true;
}

void warn_of_total(const InputTable& table, std::size_t name_column,
                   std::span<const double> people) {
  if (table.rows() < 3) return;
  const double sum = std::accumulate(people.begin(), people.end(), 0.0);
  for (const std::size_t row : {std::size_t{0}, table.rows() - 1}) {
    if (2 * people[row] != sum) continue;
    const std::string name(table.cell(row, name_column));
    table.remarks().doubt(name, table.where(row),
                          "'{}' has as many people as all the others together; if it is "
                          "their total, remove it, or it counts twice",
                          name);
  }
}

void warn_of_unused_columns(const InputTable& table, std::span<const std::size_t> unused,
                            const Scenario& scenario, std::string_view consequence,
                            const std::function<bool(std::size_t)>& is_harmless) {
  Remarks& remarks = table.remarks();
  const std::vector<std::string> keys = key_names(scenario);
  std::vector<std::string> others;
  for (const std::size_t column : unused) {
    const std::string& name = table.header()[column];
    const auto is_it = [&](const std::string& key) {
      return is_misspelling(name, key) || key.ends_with('.' + plain_name(name));
    };
    // Under [calibrate], a column of prevalences is more likely its target than the start.
    const auto target = keys.begin() + static_cast<std::ptrdiff_t>(scenario.calibration.first_slot);
    const auto key =
        scenario.calibrates() && is_it(*target) ? target : std::ranges::find_if(keys, is_it);
    if (key != keys.end()) {
      remarks.doubt(name, table.where(),
                    "column '{}' is no key and is not used; if it is {}, give {}", name, *key,
                    remarks.how_to_name(*key, name));
    } else if (!is_harmless(column) && !remarks.is_confirmed(name)) {
      others.push_back('\'' + name + '\'');
    }
  }
  if (others.empty()) return;
  remarks.doubt("columns", table.where(),
                "{} {} not used, so {}; to use a column for a key, give {}", listed(others, "and"),
                others.size() == 1 ? "is no key and is" : "are no keys and are", consequence,
                remarks.how_to_name("KEY", others[0].substr(1, others[0].size() - 2)));
}

}  // namespace fadeout

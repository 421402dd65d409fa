#include "scenario/key_columns.hpp"

#include <algorithm>
#include <cmath>
#include <ranges>

#include "scenario/names.hpp"
#include "scenario/presets.hpp"
#include "scenario/table_labels.hpp"
#include "scenario/tables/age_labels.hpp"
#include "scenario/tables/cells.hpp"
#include "scenario/tables/groupings.hpp"
#include "scenario/tables/row_times.hpp"
#include "scenario/tables/units.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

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

std::vector<double> products_in(const InputTable& table, std::size_t column,
                                const Parameter& parameter, const Scenario& scenario, Rows rows) {
  std::vector<double> values(table.rows(), unset);
  for (std::size_t row = 0; row < values.size(); ++row) {
    const std::string_view name = table.cell(row, column);
    if (!name.empty() || rows != Rows::places)
      values[row] = product_value(scenario, parameter, name, table.where(row));
  }
  return values;
}

std::vector<double> values_in(InputTable& table, std::size_t column, const Parameter& parameter,
                              const Scenario& scenario, Rows rows) {
  if (parameter.kind == Kind::product) return products_in(table, column, parameter, scenario, rows);
  const auto is_date = [&](std::size_t row) {
    return !is_missing(table.cell(row, column)) && !parse_number(table.cell(row, column));
  };
  if (parameter.kind == Kind::day &&
      std::ranges::any_of(std::views::iota(std::size_t{0}, table.rows()), is_date)) {
    return middle_days(column_dates(table, column, {scenario.start_date, scenario.days}));
  }
  const bool are_people = &parameter == &keys::population;
  const bool are_whole =
      parameter.is_whole() && (!are_people || take_unit(table, column).is_plain());
  std::vector<double> values =
      (rows == Rows::places ? optional_numbers : numbers)(table, column, are_whole);
  if (!std::ranges::all_of(values, is_set))
    table.explain("an empty cell takes the scenario's value");
  if (parameter.kind == Kind::day) warn_of_serial_dates(table, column, values, scenario);
  if (are_people) {
    convert_to_people(table, column, values);
  } else if (parameter.max == 1 && !parameter.is_whole()) {
    convert_to_shares(table, column, values);
  } else {
    warn_of_mixed_percentages(table, column);
  }
  for (double& value : values) value = parameter.without_rounding_error(value);
  return values;
}

/// Returns whether a column is a key's: by the user's word, by its name, or by its name with a unit
/// that the key can have.
bool is_column_of(const InputTable& table, std::size_t column, const Slot& slot,
                  const Scenario& scenario) {
  const std::string& name = table.header()[column];
  const std::string key = plain_name(slot.key);
  // A column that is only called "drug" may describe the rows in words of its own.
  if (slot.parameter->kind == Kind::product && slot.key == slot.parameter->key &&
      !table.is_named(column) && !is_product(scenario, *slot.parameter, table.cell(0, column)))
    return false;
  if (table.is_named(column) || plain_name(name) == key) return table.find(slot.key) == column;
  const std::size_t bracket = name.find_first_of("([%");
  if (bracket == std::string::npos || plain_name(name.substr(0, bracket)) != key ||
      table.find(slot.key))
    return false;
  return slot.parameter == &keys::population ? unit_in(name).multiple > 1
                                             : slot.parameter->max == 1 && unit_in(name).per > 1;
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

std::vector<double> read_key_column(InputTable& table, std::size_t column, std::size_t slot,
                                    const Scenario& scenario, Rows rows) {
  const std::string& key = scenario.slots[slot].key;
  const Parameter& parameter = *scenario.slots[slot].parameter;
  std::vector<double> values = values_in(table, table.use(column), parameter, scenario, rows);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (const auto why = parameter.objection(values[row]); why && is_set(values[row])) {
      const std::string_view cell = table.cell(row, column);
      if (parameter.max == 1 && (cell.ends_with('%') || take_unit(table, column).per == 100)) {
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
  return values;
}

std::vector<KeyColumn> read_key_columns(InputTable& table, Scenario& scenario, Rows rows) {
  if (rows == Rows::settings) add_slots_of_places(table, scenario);
  std::vector<KeyColumn> columns;
  for (std::size_t column = 0; column < table.header().size(); ++column) {
    const auto found = std::ranges::find_if(scenario.slots, [&](const Slot& one) {
      return is_column_of(table, column, one, scenario);
    });
    if (found == scenario.slots.end()) continue;
    const auto slot = static_cast<std::size_t>(found - scenario.slots.begin());
    const std::string& key = found->key;
    if (std::ranges::count(columns, slot, [](const KeyColumn& one) { return one.key.slot; }) > 0)
      reject(table.where(), "two columns give {}; keep one", key);
    if (scenario.is_varied(slot))
      reject(table.where(), "'{}' is in {} too; keep one", key, scenario.varied_by(slot));
    const Parameter& parameter = *scenario.slots[slot].parameter;
    std::vector<double> values = read_key_column(table, column, slot, scenario, rows);
    if (&parameter == &keys::target_prevalence || &parameter == &keys::prevalence)
      warn_of_other_ages(table, column, scenario.shared_slot(slot), scenario);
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
  if (names_an_age(name) && ages_within(std::string(table.cell(0, column)))) return true;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::string cell = lower_case(table.cell(row, column));
    if (looks_like_number(cell) || cell == "true" || cell == "yes") return false;
  }
  return true;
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
    const auto key = scenario.calibrates() && !scenario.calibration.table.exists() && is_it(*target)
                         ? target
                         : std::ranges::find_if(keys, is_it);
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

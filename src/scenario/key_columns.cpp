#include "scenario/key_columns.hpp"

#include <algorithm>
#include <numeric>
#include <ranges>

#include "scenario/names.hpp"
#include "scenario/tables/cells.hpp"
#include "scenario/tables/groupings.hpp"
#include "scenario/tables/row_times.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

std::vector<double> values_in(InputTable& table, std::size_t column, const Parameter& parameter,
                              const Scenario& scenario, Rows rows) {
  const auto is_date = [&](std::size_t row) {
    return !is_missing(table.cell(row, column)) && !parse_number(table.cell(row, column));
  };
  if (parameter.kind == Kind::day &&
      std::ranges::any_of(std::views::iota(std::size_t{0}, table.rows()), is_date)) {
    return middle_days(column_dates(table, column, {scenario.start_date, scenario.days}));
  }
  std::vector<double> values =
      (rows == Rows::places ? optional_numbers : numbers)(table, column, parameter.is_whole());
  if (!std::ranges::all_of(values, is_set))
    table.explain("an empty cell takes the scenario's value");
  const std::string& name = table.header()[column];
  const bool says_percent =
      name.find('%') != std::string::npos || has_word(name, {"percent", "percentage", "pct"});
  if (!says_percent) warn_of_mixed_percentages(table, column);
  if (!says_percent || parameter.max != 1 || parameter.is_whole()) return values;
  if (std::ranges::none_of(values, [](double value) { return value > 1; }) &&
      !table.cell(0, column).ends_with('%')) {
    table.remarks().doubt(
        name, table.where(),
        "column '{}' is read as percentages, so {} is {}%; if it holds shares, rename it", name,
        table.cell(0, column), table.cell(0, column));
  }
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (is_set(values[row]) && !table.cell(row, column).ends_with('%'))
      values[row] = parse_number(fmt::format("{:.15g}", values[row] / 100)).value();
  }
  table.explain("a column whose name says so is in percent");
  return values;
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
  const std::vector<std::string> keys = key_names(scenario);
  std::vector<KeyColumn> columns;
  for (std::size_t column = 0; column < table.header().size(); ++column) {
    const auto key = std::ranges::find_if(keys, [&](const std::string& one) {
      return (table.is_named(column) || plain_name(one) == plain_name(table.header()[column])) &&
             table.find(one) == column;
    });
    if (key == keys.end()) continue;
    const auto slot = static_cast<std::size_t>(key - keys.begin());
    if (scenario.is_varied(slot))
      reject(table.where(), "'{}' is in {} too; keep one", *key, scenario.varied_by(slot));
    const Parameter& parameter = *scenario.slots[slot].parameter;
    std::vector<double> values = values_in(table, table.use(column), parameter, scenario, rows);
    for (std::size_t row = 0; row < table.rows(); ++row) {
      if (const auto why = parameter.objection(values[row]); why && is_set(values[row])) {
        reject(table.where(row), "{} = {}: {}", *key, number_text(values[row]),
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

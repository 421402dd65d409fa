#include "scenario/key_columns.hpp"

#include <algorithm>

#include "scenario/names.hpp"
#include "scenario/tables/cells.hpp"
#include "scenario/tables/row_times.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

std::vector<double> values_in(InputTable& table, std::size_t column, const Parameter& parameter,
                              const Scenario& scenario) {
  if (parameter.kind == Kind::day && !parse_number(table.cell(0, column))) {
    return middle_days(column_dates(table, column, {scenario.start_date, scenario.days}));
  }
  std::vector<double> values = numbers(table, column, parameter.is_whole());
  const std::string& name = table.header()[column];
  const bool says_percent =
      name.find('%') != std::string::npos || has_word(name, {"percent", "percentage", "pct"});
  if (!says_percent || parameter.max != 1 || parameter.is_whole()) return values;
  if (std::ranges::max(values) <= 1 && !table.cell(0, column).ends_with('%')) {
    table.remarks().doubt(
        name, table.where(),
        "column '{}' is read as percentages, so {} is {}%; if it holds shares, rename it", name,
        table.cell(0, column), table.cell(0, column));
  }
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (!table.cell(row, column).ends_with('%'))
      values[row] = parse_number(fmt::format("{:.15g}", values[row] / 100)).value();
  }
  table.explain("a column whose name says so is in percent");
  return values;
}

}  // namespace

std::vector<std::string> key_names(const Scenario& scenario) {
  std::vector<std::string> keys;
  keys.reserve(scenario.slots.size());
  for (const Slot& slot : scenario.slots) keys.push_back(slot.key);
  return keys;
}

std::vector<KeyColumn> read_key_columns(InputTable& table, Scenario& scenario) {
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
    std::vector<double> values = values_in(table, table.use(column), parameter, scenario);
    for (std::size_t row = 0; row < table.rows(); ++row) {
      if (const auto why = parameter.objection(values[row])) {
        reject(table.where(row), "{} = {}: {}", *key, number_text(values[row]),
               *why + (why->find("% write") == std::string::npos
                           ? ""
                           : ", or put % in the cells or the column's name"));
      }
    }
    warn_of_missing_codes(table, column, values);
    scenario.slots[slot].where = table.where();
    columns.push_back({column, {slot, std::move(values)}});
  }
  return columns;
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

#include "field/species_totals.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "scenario/text.hpp"

namespace fadeout {
namespace {

using Names = std::vector<std::string>;

double middle_of(int month) {
  return std::floor(common_year_position(make_date(1970, month, 15).value_or(Date{}))) + 1;
}

/// Groups the rows that differ only in species, in the order of the table.
std::vector<std::vector<std::size_t>> groups(const MeasurementTable& table) {
  std::map<Names, std::size_t> positions;
  std::vector<std::vector<std::size_t>> all;
  for (std::size_t row = 0; row < table.rows().size(); ++row) {
    Names key;
    for (const std::size_t column : table.labels()) {
      if (column != table.species_column())
        key.push_back(plain_name(table.csv().cell(row, column)));
    }
    const auto [entry, fresh] = positions.emplace(key, all.size());
    if (fresh) all.emplace_back();
    all[entry->second].push_back(row);
  }
  return all;
}

/// Returns a group's summed capacity. If a species occurs twice, the rows are not one place and
/// time, which gives NaN, or an InputError with `must_be_distinct`.
double total_capacity(const MeasurementTable& table, const FieldTable& out,
                      const std::vector<std::size_t>& group, bool must_be_distinct) {
  double total = 0;
  std::set<std::string> seen;
  for (const std::size_t row : group) {
    total += out.rows[row].figures[implied::vectorial_capacity];
    if (seen.insert(plain_name(table.species_of(row))).second) continue;
    if (!must_be_distinct) return unset;
    reject(table.csv().where(row),
           "this row has the labels and the species of line {}; keep one of the two",
           table.csv().where(group[0]).line);
  }
  return total;
}

/// Gives monthly rows the day that [[series]] needs. Months without a row get a capacity of 0 or a
/// warning.
void place_in_year(const MeasurementTable& table, FieldTable& out, std::size_t column,
                   const std::vector<std::size_t>& first_rows, bool zero_missing_months) {
  const auto label =
      static_cast<std::size_t>(std::ranges::find(table.labels(), column) - table.labels().begin());
  std::map<Names, std::set<int>> months;
  out.figure_names.insert(out.figure_names.begin(), "day_of_year");
  for (std::size_t i = 0; i < first_rows.size(); ++i) {
    FieldTable::Row& row = out.rows[i];
    const double month =
        parse_number(row.labels[label]).value_or(month_named(row.labels[label]).value_or(0));
    if (Parameter{"month", "", "", Kind::whole, 1, 12}.objection(month)) {
      reject(table.csv().where(first_rows[i]), "month '{}'; expected 1 to 12, or a name",
             row.labels[label]);
    }
    row.figures.insert(row.figures.begin(), middle_of(static_cast<int>(month)));
    Names place = row.labels;
    place[label].clear();
    months[place].insert(static_cast<int>(month));
  }
  for (const auto& [place, present] : months) {
    Names missing;
    for (int month = 1; month <= 12; ++month) {
      if (present.contains(month)) continue;
      missing.push_back(std::to_string(month));
      if (!zero_missing_months) continue;
      out.rows.push_back({place, {middle_of(month), 0}});
      out.rows.back().labels[label] = missing.back();
    }
    if (missing.empty() || zero_missing_months) continue;
    std::string name;
    for (const std::string& part : place) name += part.empty() ? "" : part + ": ";
    out.notes.push_back(
        fmt::format("warning: {}months {} are missing, and a series would draw a line across "
                    "them; if there were "
                    "no mosquitoes, add --zero-missing-months",
                    name, listed(missing, "and")));
  }
}

}  // namespace

void add_totals(const MeasurementTable& table, FieldTable& out) {
  out.figure_names.emplace_back("total_vectorial_capacity");
  for (const std::vector<std::size_t>& group : groups(table)) {
    const double total = total_capacity(table, out, group, false);
    for (const std::size_t row : group) out.rows[row].figures.push_back(total);
  }
}

void sum_rows(const MeasurementTable& table, FieldTable& out, bool zero_missing_months) {
  std::vector<FieldTable::Row> sums;
  std::vector<std::size_t> first_rows;
  for (const std::vector<std::size_t>& group : groups(table)) {
    sums.push_back({out.rows[group[0]].labels, {total_capacity(table, out, group, true)}});
    first_rows.push_back(group[0]);
  }
  out.rows = std::move(sums);
  out.figure_names = {implied::names[implied::vectorial_capacity]};
  const std::optional<std::size_t> month = table.csv().find("month");
  if (month && !table.csv().find(time_columns()) && !table.csv().find("year"))
    place_in_year(table, out, *month, first_rows, zero_missing_months);
}

}  // namespace fadeout

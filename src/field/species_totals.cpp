#include "field/species_totals.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "field/species_groups.hpp"
#include "scenario/names.hpp"
#include "scenario/period.hpp"
#include "scenario/text.hpp"

namespace fadeout {
namespace {

using Names = std::vector<std::string>;

double middle_of(int month) {
  return std::floor(common_year_position(make_date(1970, month, 15).value_or(Date{}))) + 1;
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
           "this row has the labels and the species of line {}; add a column that tells them "
           "apart, such as the place or the date",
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
  for (const auto& [rows, species] : species_groups(table)) {
    const double total = total_capacity(table, out, species, false);
    for (const std::size_t row : rows) out.rows[row].figures.push_back(total);
  }
}

void sum_rows(const MeasurementTable& table, FieldTable& out, bool zero_missing_months) {
  std::vector<FieldTable::Row> sums;
  std::vector<std::size_t> first_rows;
  for (const auto& [rows, species] : species_groups(table)) {
    sums.push_back({out.rows[rows[0]].labels, {total_capacity(table, out, species, true)}});
    first_rows.push_back(rows[0]);
  }
  out.rows = std::move(sums);
  out.figure_names = {implied::names[implied::vectorial_capacity]};
  const std::optional<std::size_t> month = table.csv().find("month");
  const bool is_label = month && std::ranges::count(table.labels(), *month) > 0;
  if (is_label && !table.csv().find(Names{"day", "date", "day_of_year", "year"}) &&
      !read_period(table.csv().cell(0, *month), {})) {
    place_in_year(table, out, *month, first_rows, zero_missing_months);
  } else if (zero_missing_months) {
    out.notes.emplace_back(
        "warning: --zero-missing-months does nothing here: it needs a column 'month' from 1 to 12, "
        "and no other time");
  }
}

}  // namespace fadeout

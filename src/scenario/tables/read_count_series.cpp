// Splits a table of counts into its series: by site, place, age and class of case.
#include <numeric>

#include "scenario/names.hpp"
#include "scenario/tables/observation_readers.hpp"

namespace fadeout {
namespace {

struct NamedClasses {
  CaseClasses classes;
  std::vector<std::string> names;
};

const std::vector<NamedClasses> named_classes{
    {{CaseClass::imported}, {"imported"}},
    {{CaseClass::introduced, CaseClass::indigenous, CaseClass::relapsing},
     {"local", "locally_acquired", "autochthonous"}},
    {{CaseClass::introduced}, {"introduced"}},
    {{CaseClass::indigenous}, {"indigenous"}},
    {{CaseClass::relapsing}, {"relapsing", "relapse", "relapses"}}};

const std::vector<std::string> class_column_names{"class", "case_class", "classification"};

/// Returns the column that holds the cases of some classes, in a table with one for each.
ColumnSpec column_for(const NamedClasses& one) {
  ColumnSpec column{observed::cases.parameter, one.names};
  column.parameter.key = one.names[0];
  column.aliases[0] += "_cases";
  return column;
}

CaseClasses classes_in(const InputTable& table, std::size_t row, std::size_t column) {
  const std::string label(table.cell(row, column));
  const std::string name = plain_name(label);
  if (name == "all") return {};
  std::vector<std::string> known;
  for (const NamedClasses& one : named_classes) {
    if (std::ranges::count(one.names, name) > 0) return one.classes;
    known.push_back(one.names[0]);
  }
  known.emplace_back("all");
  reject(table.where(row), "'{}' is no class of cases; {}", label, suggest(label, known));
}

}  // namespace

std::vector<std::string> class_names() {
  std::vector<std::string> names = class_column_names;
  for (const NamedClasses& one : named_classes)
    std::ranges::copy(column_for(one).names(), std::back_inserter(names));
  return names;
}

bool has_columns_by_class(const InputTable& table) {
  return std::ranges::any_of(named_classes,
                             [&](const NamedClasses& one) { return column_for(one).is_in(table); });
}

std::string name_of(CaseClasses classes) {
  const auto found = std::ranges::find(named_classes, classes, &NamedClasses::classes);
  return found == named_classes.end() ? "all" : found->names[0];
}

void read_count_series(InputTable& table, std::span<const RowTime> times,
                       const CountColumns& columns, CountReader& reader,
                       Observations& observations) {
  const std::optional<std::size_t> of_class = table.take(class_column_names);
  const bool is_wide =
      !of_class && !observed::cases.is_in(table) && !observed::running_total.is_in(table);
  std::vector<std::pair<CaseClasses, std::vector<double>>> counted;
  for (const NamedClasses& one : named_classes) {
    const ColumnSpec column = column_for(one);
    if (!column.is_in(table)) continue;
    if (is_wide) {
      counted.emplace_back(one.classes, column.read_optional(table));
      continue;
    }
    const std::string& name = table.header()[table.find(column.names()).value()];
    table.remarks().doubt(name, table.where(),
                          "column '{}' is not used, since another has all the cases; to use the "
                          "classes, give only the columns imported and local",
                          name);
  }
  if (!is_wide) counted.emplace_back(CaseClasses{}, reader.read_cases());
  const std::vector<std::optional<AgeGroup>> ages = read_ages(table, columns.has_ages, false);

  std::map<std::string, std::vector<std::size_t>> groups;
  const auto label = [&](std::size_t row, std::optional<std::size_t> column) {
    return column ? std::string(table.cell(row, *column)) : "";
  };
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const AgeGroup own = ages[row].value_or(AgeGroup{0, 0});
    groups[fmt::format("{}\n{}\n{}\n{}\n{}", plain_name(label(row, columns.site)),
                       plain_name(label(row, columns.place)), plain_name(label(row, of_class)),
                       own.from, own.to)]
        .push_back(row);
  }
  if (groups.size() == 1) reader.refuse_groupings(times);
  for (const auto& [name, rows] : groups) {
    for (const auto& [classes, cases] : counted) {
      CountSeries& series = observations.series.emplace_back(
          CountSeries{label(rows[0], columns.site), label(rows[0], columns.place), ages[rows[0]],
                      of_class ? classes_in(table, rows[0], *of_class) : classes});
      reader.read(times, cases, rows, series, observations.notes);
    }
  }
  std::vector<bool> is_missing(table.rows(), true);
  for (const auto& [classes, cases] : counted) {
    for (std::size_t row = 0; row < cases.size(); ++row)
      is_missing[row] = is_missing[row] && !is_set(cases[row]);
  }
  table.leave_out(is_missing, "without a count");
  if (std::ranges::all_of(observations.series, [](const auto& one) { return one.counts.empty(); }))
    reject(table.where(), "there is no count after day 0");
}

}  // namespace fadeout

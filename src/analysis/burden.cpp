#include "analysis/burden.hpp"

#include <algorithm>

#include "scenario/text.hpp"
#include "simulation/burden_figures.hpp"

namespace fadeout {
namespace {

std::span<const std::string> burden_outcomes(const StoredStudy& study) {
  return std::span(study.outcome_names).subspan(study.outputs.first_total());
}

/// Returns a name such as "cases" for the data set "cases_by_year_and_age".
std::string column_of(const Quantity& figure) {
  return std::string(figure.name.substr(0, figure.name.find("_by_year")));
}

void add_year(TableBuilder& table, const StoredStudy& study) {
  require_burden(study);
  for (const char* name : {"year", "days_in_year"})
    table.read(name, name, [](const RowIndex& at) { return at.outer; });
}

/// Writes `each` rows for every point and year.
void write_by_year(TableBuilder& table, TableWriter& out, const StoredStudy& study,
                   std::string name, std::size_t each) {
  table.write(out, std::move(name), "", [&](std::uint64_t, const auto& emit) {
    for (std::size_t row = 0; row < study.outputs.ledger.years * each; ++row)
      emit(row / each, row % each);
  });
}

Index by_year_and(const StoredStudy& study, std::size_t each) {
  return [years = study.outputs.ledger.years, each](const RowIndex& at) {
    return (at.point * years + at.outer) * each + (each > 1 ? at.inner : 0);
  };
}

}  // namespace

void require_burden(const StoredStudy& study) {
  if (study.scenario.has_burden()) return;
  reject({study.file.path()},
         "this study has no [burden]; add that table to its scenario, with the real `people`, and "
         "run it again");
}

std::vector<double> real_people_of(const StoredStudy& study) {
  const LedgerLayout& layout = study.outputs.ledger;
  const double days = study.scenario.burden.last_day - study.scenario.burden.first_day + 1;
  Cursor by_age(study.file, std::string(BurdenFigures::by_age[BurdenFigures::people].name));
  std::vector<double> people(study.points);
  for (std::size_t point = 0; point < study.points; ++point) {
    for (const LedgerPeriod& period : layout.periods) {
      for (std::size_t group = 0; period.is_in_window && group < layout.groups; ++group)
        people[point] += by_age[(point * layout.years + period.year) * layout.groups + group] *
                         period.days() / days;
    }
  }
  return people;
}

HealthUnit::HealthUnit(const StoredStudy& study) {
  const bool counts_dalys =
      study.outputs.ledger.has_severe_disease() &&
      !study.scenario.has_value(study.scenario.burden.slot(keys::value_per_case).value());
  total = counts_dalys ? &quantities::total_dalys : &quantities::total_cases;
  averted = counts_dalys ? &quantities::total_dalys_averted : &quantities::total_cases_averted;
  name = counts_dalys ? "DALY" : "case";
}

BurdenSums::BurdenSums(const StoredStudy& study, const Grouping& grouping)
    : people(std::ranges::max(grouping).value() + 1) {
  for (std::size_t point = 0; const double own : real_people_of(study)) {
    if (const std::optional<std::size_t> group = grouping[point++]) people[*group] += own;
  }
  for (const std::string& name : burden_outcomes(study))
    sums_[name] = sums_of(study, name, grouping);
}

BurdenTotals::BurdenTotals(const StoredStudy& study)
    : BurdenSums(study, grouping_into(study, study.points / study.layout.rows())), unit(study) {
  if (study.layout.strategies() == 1 || !study.scenario.has_costs()) return;
  std::vector<double> costs;
  std::vector<double> averted;
  for (std::size_t choice = 0; choice < people.size(); ++choice) {
    costs.push_back(of(quantities::total_cost, choice).value);
    averted.push_back(of(*unit.averted, choice).value);
  }
  frontier = {study, costs, averted, unit.total->name, quantities::total_cost.name};
}

void BurdenTotals::write(TableWriter& out, const StoredStudy& study,
                         const TableOptions& options) const {
  const Scenario& scenario = study.scenario;
  const bool has_range = study.samples > 1;
  const bool compares = study.layout.strategies() > 1;
  const Quantity* leading = compares ? unit.averted : unit.total;
  // For people, only the leading figure has its range, and the totals give way to the gains.
  std::vector<const Quantity*> shown;
  for (const std::string& name : burden_outcomes(study)) {
    const Quantity* one = study.outputs.find(name);
    const bool is_wanted = one == &quantities::total_cost ? scenario.has_costs()
                                                          : (one->scale == Scale::gain) == compares;
    if (!options.for_people || is_wanted)
      shown.insert(one == leading && options.for_people ? shown.begin() : shown.end(), one);
  }
  const auto is_whole = [&](const Quantity* one) { return !options.for_people || one == leading; };
  std::vector<Column> columns;
  if (!scenario.strategies.empty()) columns.emplace_back("strategy");
  for (const Axis& axis : scenario.grid) columns.emplace_back(scenario.slots[axis.slot].key);
  columns.emplace_back("people", "-");
  for (const Quantity* one : shown) {
    const Column value{std::string(one->name), replaced(std::string(one->label), "total ", "")};
    std::ranges::move(
        is_whole(one) ? figure_columns(value, has_range, options.for_people) : std::vector{value},
        std::back_inserter(columns));
  }
  if (!frontier.places.empty()) {
    const std::string ratio = fmt::format("cost_per_{}_averted", lower_case(unit.name));
    columns.insert(columns.end(), {{ratio, "per " + unit.name},
                                   {ratio + "_q025", "-"},
                                   {ratio + "_q975", "-"},
                                   {"compared_with", "-"},
                                   "frontier"});
  }
  out.begin({"burden_totals", columns,
             compares ? fmt::format("Totals, with what is averted against '{}':",
                                    scenario.strategies[0].name)
                      : "Totals:",
             options.shape});
  for (std::size_t choice = 0; choice < std::min(people.size(), options.max_points); ++choice) {
    std::vector<Cell> row;
    if (!scenario.strategies.empty())
      row.emplace_back(scenario.strategies[study.layout.strategy_of(choice)].name);
    for (const Axis& axis : scenario.grid)
      row.push_back(key_cell(scenario, study.layout, choice, axis.slot));
    row.emplace_back(people[choice]);
    for (const Quantity* one : shown) {
      if (is_whole(one))
        append_figure(row, of(*one, choice), has_range, options.for_people);
      else
        row.emplace_back(of(*one, choice).value);
    }
    if (!frontier.places.empty()) {
      const auto& [dominance, ratio, against] = frontier.places[choice];
      row.insert(row.end(),
                 {ratio, frontier.ratio_ranges[choice].low, frontier.ratio_ranges[choice].high,
                  is_set(ratio) ? scenario.strategies[against].name : "",
                  dominance_names[static_cast<std::size_t>(dominance)]});
    }
    out.row(row);
  }
}

void add_burden_columns(TableBuilder& table, const StoredStudy& study) {
  if (!study.scenario.has_burden()) return;
  table.add("people", real_people_of(study));
  for (const std::string& name : burden_outcomes(study)) table.read_figure(name, name);
}

void write_burden(TableWriter& out, const StoredStudy& study, const TableOptions& options) {
  TableBuilder table(study, options);
  add_year(table, study);
  const BurdenFigures order(study.outputs.ledger);
  const Index by_age = by_year_and(study, order.groups);
  const Index by_year = by_year_and(study, 1);
  const auto ages = [&](const RowIndex& at) {
    return order.groups > 1 ? burden_ages[at.inner] : AgeGroup{0, burden_ages.back().to};
  };
  table.add("age_group", [labels = study.file.texts("age_group")](const RowIndex& at) {
    return labels[at.inner];
  });
  table.add("age_from", [&](const RowIndex& at) { return ages(at).from; });
  table.add("age_to", [&](const RowIndex& at) { return ages(at).to; });
  for (const Quantity& figure : BurdenFigures::by_age)
    table.read(column_of(figure), std::string(figure.name), by_age);
  if (order.groups == 1) table.read("cases", "cases_by_year", by_year);
  Cursor people(study.file, "people_by_year_and_age");
  Cursor costs(study.file, "cost_by_year");
  // Costs have no age. They are shared out by head, so that a sum over rows is right.
  table.add("cost", [&](const RowIndex& at) {
    double all = 0;
    for (std::size_t group = 0; group < order.groups; ++group)
      all += people[by_age({at.point, at.outer, group})];
    return costs[by_year(at)] * (people[by_age(at)] / all);
  });
  write_by_year(table, out, study, "burden", order.groups);
}

void write_years(TableWriter& out, const StoredStudy& study, const TableOptions& options) {
  TableBuilder table(study, options);
  add_year(table, study);
  for (const Quantity& figure : BurdenFigures::by_year)
    table.read_figure(column_of(figure), std::string(figure.name), by_year_and(study, 1));
  write_by_year(table, out, study, "years", 1);
}

void write_costs(TableWriter& out, const StoredStudy& study, const TableOptions& options) {
  TableBuilder table(study, options);
  add_year(table, study);
  if (!study.file.has("item"))
    reject({study.file.path()}, "this study has no costs; give its interventions a unit_cost");
  const std::vector<std::string> items = study.file.texts("item");
  table.add("item", [&](const RowIndex& at) { return items[at.inner]; });
  table.read("cost", std::string(BurdenFigures::by_item.name), by_year_and(study, items.size()));
  write_by_year(table, out, study, "costs", items.size());
}

}  // namespace fadeout

#include "analysis/report_burden.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/headline.hpp"
#include "simulation/burden_figures.hpp"

namespace fadeout {
namespace {

/// Writes the yearly figures, summed over the points of each group. The districts share their
/// samples, so their ranges are added, which errs on the wide side.
void write_year_sums(TableWriter& out, const StoredStudy& study, const Grouping& grouping) {
  const std::size_t years = study.outputs.ledger.years;
  out.begin({"year_sums", {"group", "figure", "value", "low", "high"}});
  for (const Quantity& figure : BurdenFigures::by_year) {
    const std::string name(figure.name);
    if (!study.file.has(name) || figure.scale == Scale::amount) continue;
    Cursor means(study.file, name);
    Cursor lows(study.file, name + (study.samples > 1 ? "_q025" : "_low"));
    Cursor highs(study.file, name + (study.samples > 1 ? "_q975" : "_high"));
    std::vector<std::vector<Interval>> parts((std::ranges::max(grouping).value() + 1) * years);
    for (std::size_t at = 0; at < study.points * years; ++at) {
      if (const std::optional<std::size_t> group = grouping[at / years])
        parts[*group * years + at % years].push_back({means[at], lows[at], highs[at]});
    }
    for (std::size_t at = 0; at < parts.size(); ++at) {
      const Interval sum = sum_of_rows(study, parts[at]);
      out.row({count_cell(at / years), std::string(figure.label), sum.value, sum.low, sum.high});
    }
  }
}

/// Writes each district's burden under the first strategy, and its own best strategy.
void write_districts(TableWriter& out, const StoredStudy& study, const Choices& choices) {
  const LedgerLayout& ledger = study.outputs.ledger;
  const Points& layout = study.layout;
  const std::vector<double> people = real_people_of(study);
  const std::vector<double> days = study.file.numbers("days_in_year");
  const std::size_t first_year =
      ledger.periods[ledger.period_of(study.scenario.burden.first_day)].year;
  const std::size_t last_year =
      ledger.periods[ledger.period_of(study.scenario.burden.last_day)].year;
  Cursor cases(study.file, "cases_by_year");
  Cursor deaths(study.file, "deaths_by_year");
  out.begin({"districts", {"name", "people", "cases_a_year", "deaths_a_year", "best"}});
  for (std::size_t district = 0; district < study.scenario.districts.names.size(); ++district) {
    const std::size_t first =
        district * (study.points / layout.rows()) + choices.best() % layout.grid_size();
    const auto a_year = [&](Cursor& values) {
      double sum = 0;
      double all_days = 0;
      for (std::size_t year = first_year; year <= last_year; ++year) {
        sum += values[first * ledger.years + year];
        all_days += days[year];
      }
      return sum * days_per_year / all_days;
    };
    std::size_t best = 0;
    const auto score = [&](std::size_t strategy) {
      return (choices.wants_more() ? 1 : -1) *
             choices.figures_by_point()[layout.under(strategy, first)].value;
    };
    for (std::size_t strategy = 1; strategy < layout.strategies(); ++strategy)
      best = score(strategy) > score(best) ? strategy : best;
    out.row({study.scenario.districts.names[district], people[first], a_year(cases),
             ledger.has_severe_disease() ? a_year(deaths) : unset, count_cell(best)});
  }
}

}  // namespace

void write_report_burden(TableWriter& out, const StoredStudy& study, const Answer& answer) {
  const Scenario& scenario = study.scenario;
  const BurdenTotals& totals = answer.burden.value();
  out.begin({"burden", {"leads", "currency", "unit", "first_year", "last_year"}});
  out.row({leads_with_burden(study), scenario.burden.currency, totals.unit.name,
           1.0 * burden_year_of(scenario, scenario.burden.first_day),
           1.0 * burden_year_of(scenario, scenario.burden.last_day)});
  totals.write(out, study, {.max_points = 100'000});
  Grouping by_strategy(study.points);
  for (std::size_t point = answer.choices.best() % study.layout.grid_size(); point < study.points;
       point += study.layout.grid_size())
    by_strategy[point] = study.layout.strategy_of(point);
  write_year_sums(out, study, by_strategy);
  write_districts(out, study, answer.choices);
}

void write_report_plan(TableWriter& out, const Allocation& allocation, const PlanTables& tables) {
  out.begin({"", {"kind", "unit", "is_chance"}, "", Shape::fields});
  out.row({std::string("plan"), std::string(allocation.aim.unit), allocation.aim.gain == nullptr});
  tables.write(out, false, false);
  if (allocation.budget) write_year_sums(out, allocation.study, tables.grouping());
}

}  // namespace fadeout

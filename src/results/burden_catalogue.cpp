#include "results/burden_catalogue.hpp"

#include <numeric>

#include "simulation/burden_figures.hpp"

namespace fadeout {
namespace {

void add_burden_dimensions(ResultSink& sink, const Scenario& scenario, const LedgerLayout& layout) {
  std::vector<std::int32_t> years(layout.years);
  std::iota(years.begin(), years.end(), layout.first_year);
  sink.write(sink.add_dimension({"year", {}, "year of the run", Element::integer}, years.size()), 0,
             years);
  std::vector<std::int32_t> days(layout.years);
  for (const LedgerPeriod& period : layout.periods)
    days[period.year] += period.days() - (period.first_day == 0 ? 1 : 0);
  sink.write(sink.add_variable({"days_in_year",
                                {"year"},
                                "days of the year that are simulated",
                                Element::integer,
                                "days"}),
             0, days);

  std::vector<std::string> groups;
  groups.reserve(burden_ages.size());
  for (const auto [from, to] : burden_ages)
    groups.push_back(number_text(from) + '-' + number_text(to));
  if (!layout.has_ages()) groups = {"all"};
  sink.add_dimension({"age_group", {}, "age group of the burden", Element::real, "years"}, groups);

  std::vector<std::string> items;
  items.reserve(layout.items.size());
  for (const CostItem item : layout.items)
    items.push_back(item == routine_treatment ? "treatment of cases"
                                              : scenario.interventions[item - 1].name);
  if (!items.empty()) sink.add_dimension({"item", {}, "what a cost is for"}, items);
}

}  // namespace

Catalogue::OfBurden add_burden(ResultSink& sink, const ResultShape& shape) {
  const OutputSpec& outputs = shape.outputs;
  add_burden_dimensions(sink, shape.scenario, outputs.ledger);
  const BurdenFigures order(outputs.ledger);
  const bool has_range = shape.design.samples() > 1;
  const auto add_means = [&](const Quantity& quantity, const char* last) {
    return sink.add_variable(
        {std::string(quantity.name), {"point", "year", last}, std::string(quantity.meaning)});
  };
  Catalogue::OfBurden ids;
  for (const Quantity* total : std::span(outputs.outcomes).last(outputs.totals))
    ids.totals.push_back(add_figure(sink, *total, {"point"}, has_range));
  for (const Gain& gain : outputs.gains)
    ids.gains.push_back(add_figure(sink, *gain.quantity, {"point"}, has_range));
  for (const Quantity& one : std::span(BurdenFigures::by_year).first(order.kinds_by_year))
    ids.by_year.push_back(add_figure(sink, one, {"point", "year"}, has_range));
  for (const Quantity& one : std::span(BurdenFigures::by_age).first(order.kinds_by_age))
    ids.by_age.push_back(add_means(one, "age_group"));
  if (order.items > 0) ids.by_item = add_means(BurdenFigures::by_item, "item");
  return ids;
}

}  // namespace fadeout

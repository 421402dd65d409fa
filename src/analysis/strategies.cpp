#include "analysis/strategies.hpp"

#include <numeric>

#include "analysis/comparison.hpp"
#include "analysis/headline.hpp"
#include "analysis/places.hpp"
#include "results/point_labels.hpp"

namespace fadeout {
namespace {

std::vector<FrontierPlace> frontier_places(const Points& layout, std::span<const double> costs,
                                           std::span<const double> averted) {
  std::vector<FrontierPlace> places(costs.size());
  std::vector<CostAndEffect> options(layout.strategies());
  for (std::size_t first = 0; first < costs.size(); ++first) {
    if (layout.strategy_of(first) > 0) continue;
    for (std::size_t i = 0; i < options.size(); ++i)
      options[i] = {costs[layout.under(i, first)], averted[layout.under(i, first)]};
    for (std::size_t i = 0; const FrontierPlace& place : efficient_frontier(options))
      places[layout.under(i++, first)] = place;
  }
  return places;
}

const std::string& averted_name(const StoredStudy& study) {
  return study.outcome_names[study.outputs.averted_outcome()];
}

/// Returns the range of the cases averted, for `count` points or sums over the districts.
std::vector<KeyRange> ranges_of_averted(const StoredStudy& study, std::size_t count) {
  std::vector<KeyRange> ranges(count);
  if (study.samples == 1) return ranges;
  SampleReader cases(study, averted_name(study));
  std::vector<Response> sums(count < study.points ? count : 1);
  for (std::size_t point = 0; point < study.points; ++point) {
    Response& sum = sums[point % sums.size()];
    add_response(sum, cases.difference(point, study.layout.under(0, point)), -1);
    if (point + count >= study.points) ranges[point % count] = range_of(std::exchange(sum, {}));
  }
  return ranges;
}

Frontier frontier_by_point(const StoredStudy& study) {
  return {study, study.file.numbers("cost_mean", 0, study.points),
          study.file.numbers("cases_averted", 0, study.points), averted_name(study),
          quantities::cost.name};
}

const std::vector<Column> frontier_columns{
    {"cost_per_case_averted", "per case averted"}, {"compared_with", "against"}, "frontier"};

std::array<Cell, 3> frontier_cells(const FrontierPlace& place, const Scenario& scenario) {
  return {place.ratio, is_set(place.ratio) ? scenario.strategies[place.against].name : "",
          dominance_names[static_cast<std::size_t>(place.dominance)]};
}

std::vector<double> sum_over_rows(const StoredStudy& study, std::span<const double> by_point) {
  std::vector<double> sums(study.points / study.layout.rows());
  for (std::size_t point = 0; point < by_point.size(); ++point)
    sums[point % sums.size()] += by_point[point];
  return sums;
}

Interval per_1000(const Interval& own, double people) {
  return {1000 * own.value / people, 1000 * own.low / people, 1000 * own.high / people};
}

void add_cases_averted(TableBuilder& table, const StoredStudy& study,
                       std::span<const double> people, bool for_people) {
  std::vector<Interval> averted = study.intervals("cases_averted");
  const std::vector<KeyRange> ranges =
      for_people ? ranges_of_averted(study, study.points) : std::vector<KeyRange>(study.points);
  std::vector<Figure> figures;
  figures.reserve(averted.size());
  for (const Interval& one : averted) figures.push_back({one, ranges[figures.size()]});
  table.add_figures({"cases_averted", "cases averted"}, std::move(figures));
  for (std::size_t point = 0; point < study.points; ++point)
    averted[point] = per_1000(averted[point], people[point]);
  if (!for_people)
    return table.add_intervals("cases_averted_per_1000", "per 1,000", std::move(averted));
  table.add({"cases_averted_per_1000", "per 1,000"},
            [averted](const RowIndex& at) { return averted[at.point].value; });
}

}  // namespace

std::vector<double> populations(const StoredStudy& study) {
  std::vector<double> people(study.points);
  const auto is_population = [&](std::size_t slot) {
    return study.scenario.slots[slot].parameter == &keys::population;
  };
  const bool differs = std::ranges::any_of(study.layout.slots(), is_population);
  for (std::size_t point = 0; point < study.points; ++point) {
    const std::vector<double> residents =
        differs || point == 0 ? residents_at(study, point) : std::vector{people[0]};
    people[point] = std::accumulate(residents.begin(), residents.end(), 0.0);
  }
  return people;
}

void add_spending(TableBuilder& table, const StoredStudy& study, bool for_people) {
  if (!study.file.has("cost_mean")) return;
  const std::vector<double> people = populations(study);
  const bool has_strategies = study.file.has("cases_averted");
  if (has_strategies) add_cases_averted(table, study, people, for_people);
  for (const std::string name : {"doses", "cost"}) {
    std::vector<double> means = study.file.numbers(name + "_mean", 0, study.points);
    if (for_people && std::ranges::max(means) == 0) continue;
    table.add({name + "_mean", name}, means);
    for (std::size_t point = 0; point < study.points; ++point) means[point] *= 1000 / people[point];
    if (!for_people) table.add(name + "_per_1000", std::move(means));
  }
  if (!has_strategies || !study.scenario.has_costs()) return;
  const auto places = std::make_shared<const std::vector<FrontierPlace>>(
      frontier_places(study.layout, study.file.numbers("cost_mean", 0, study.points),
                      study.file.numbers("cases_averted", 0, study.points)));
  for (std::size_t i = 0; i < frontier_columns.size(); ++i) {
    table.add(frontier_columns[i], [places, i, &study](const RowIndex& at) {
      return frontier_cells((*places)[at.point], study.scenario)[i];
    });
  }
}

void add_ranges_of_spending(TableBuilder& table, const StoredStudy& study) {
  if (study.samples == 1 || !study.file.has("cases_averted")) return;
  table.add_ranges("cases_averted", ranges_of_averted(study, study.points));
  if (study.scenario.has_costs())
    table.add_ranges("cost_per_case_averted", frontier_by_point(study).ratio_ranges);
}

Frontier::Frontier(const StoredStudy& study, std::span<const double> costs,
                   std::span<const double> averted, std::string_view harm, std::string_view cost)
    : places(frontier_places(study.layout, costs, averted)), ratio_ranges(places.size()) {
  if (study.samples == 1 || !study.scenario.has_costs()) return;
  SampleReader harms(study, harm);
  SampleReader spending(study, cost);
  std::map<std::size_t, std::pair<Response, Response>> sums;
  for (std::size_t point = 0; point < study.points; ++point) {
    const std::size_t own = point % places.size();
    if (!is_set(places[own].ratio)) continue;
    const std::size_t cheaper = study.layout.under(places[own].against, point);
    auto& [extra, gain] = sums[own];
    add_response(extra, spending.difference(point, cheaper));
    add_response(gain, harms.difference(point, cheaper), -1);
    if (point + places.size() < study.points) continue;
    ratio_ranges[own] = range_of_ratio(extra, gain);
    sums.erase(own);
  }
}

StrategyTotals::StrategyTotals(const StoredStudy& study) {
  const auto total = [&](const std::string& name) {
    return sum_over_rows(study, study.file.numbers(name, 0, study.points));
  };
  people = sum_over_rows(study, populations(study));
  doses = total("doses_mean");
  costs = total("cost_mean");
  const std::vector<Interval> by_point = study.intervals("cases_averted");
  std::optional<Comparison> by_sample;
  if (study.samples > 1 && study.scenario.has_district_streams())
    by_sample.emplace(study, study, averted_name(study));
  const std::vector<KeyRange> ranges = ranges_of_averted(study, costs.size());
  for (std::size_t i = 0; i < costs.size(); ++i) {
    std::vector<Interval> by_row;
    for (std::size_t point = i; point < study.points; point += costs.size())
      by_row.push_back(by_point[point]);
    averted.push_back({by_sample ? by_sample->total_over_rows(study, i, study.layout.under(0, i))
                                 : sum_of_rows(study, by_row),
                       ranges[i]});
  }
  std::vector<double> means(averted.size());
  std::ranges::transform(averted, means.begin(), &Figure::value);
  frontier = {study, costs, means, averted_name(study), quantities::cost.name};
}

void write_strategy_totals(TableWriter& out, const StoredStudy& study,
                           const TableOptions& options) {
  const Scenario& scenario = study.scenario;
  const Points& layout = study.layout;
  const auto [people, doses, costs, averted, frontier] = StrategyTotals(study);
  const Headline headline = headline_of(study);
  std::vector<double> headlines;
  for (const Interval& one : study.estimates(study.defined_outcome(headline.outcome).value()))
    headlines.push_back(one.value);
  headlines = sum_over_rows(study, headlines);

  std::vector<Column> columns{"strategy"};
  for (const Axis& axis : scenario.grid) columns.emplace_back(scenario.slots[axis.slot].key);
  columns.insert(columns.end(),
                 {{"population", "-"}, {"mean_" + headline.outcome, "mean " + headline.heading}});
  // Users may read these columns by position, so for programs the ranges come last.
  const bool leads_with_range = study.samples > 1 && options.for_people;
  const bool adds_ranges = study.samples > 1 && !options.for_people;
  std::ranges::move(
      figure_columns({"cases_averted", "cases averted"}, leads_with_range, options.for_people),
      std::back_inserter(columns));
  columns.insert(columns.end(), {{"cases_averted_per_1000", "per 1,000"},
                                 {"doses", std::ranges::max(doses) > 0 ? "" : "-"},
                                 {"cost", scenario.has_costs() ? "" : "-"}});
  if (std::ranges::count(scenario.grid, scenario.top.first_slot, &Axis::slot) > 0)
    columns[scenario.grid.size() + 1].name = "total_population";
  if (scenario.has_costs())
    columns.insert(columns.end(), frontier_columns.begin(), frontier_columns.end());
  if (adds_ranges)
    columns.insert(columns.end(), {"cases_averted_q025", "cases_averted_q975",
                                   "cost_per_case_averted_q025", "cost_per_case_averted_q975"});
  out.begin({"strategies", columns,
             fmt::format("Over all {} rows of [points] together:", layout.rows())});
  for (std::size_t i = 0; i < std::min(costs.size(), options.max_points); ++i) {
    std::vector<Cell> row{scenario.strategies[layout.strategy_of(i)].name};
    for (const Axis& axis : scenario.grid) row.push_back(key_cell(scenario, layout, i, axis.slot));
    row.insert(row.end(), {people[i], headlines[i] / static_cast<double>(layout.rows())});
    append_figure(row, averted[i], leads_with_range, options.for_people);
    row.insert(row.end(), {per_1000(averted[i], people[i]).value, doses[i], costs[i]});
    if (scenario.has_costs())
      std::ranges::move(frontier_cells(frontier.places[i], scenario), std::back_inserter(row));
    if (adds_ranges)
      row.insert(row.end(), {averted[i].range.low, averted[i].range.high,
                             frontier.ratio_ranges[i].low, frontier.ratio_ranges[i].high});
    out.row(row);
  }
}

}  // namespace fadeout

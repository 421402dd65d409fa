// What the strategies of a study achieve and cost.
#pragma once

#include "analysis/table_builder.hpp"
#include "stats/frontier.hpp"

namespace fadeout {

/// Returns each point's population, or the mean of its samples if that is uncertain.
std::vector<double> populations(const StoredStudy& study);

/// Adds the doses and the cost, and with strategies the cases averted and the efficient frontier.
/// For people it leaves out what the study does not have, and all figures per 1,000 but the cases.
void add_spending(TableBuilder& table, const StoredStudy& study, bool for_people);

/// Adds the ranges of the cases averted and of their cost, under [uncertainty].
void add_ranges_of_spending(TableBuilder& table, const StoredStudy& study);

/// The efficient frontier among the strategies, at each point of the grid. Its lists are by point,
/// or by the points of one district for sums over all.
struct Frontier {
  Frontier() = default;

  /// `harm` is the outcome that is averted, and `cost` the outcome that it is paid in.
  Frontier(const StoredStudy& study, std::span<const double> costs, std::span<const double> averted,
           std::string_view harm, std::string_view cost);

  std::vector<FrontierPlace> places;
  std::vector<KeyRange> ratio_ranges;
};

/// The figures of each strategy at each point of the grid, summed over all rows of [points].
struct StrategyTotals {
  /// The study must have the data set `cases_averted`.
  explicit StrategyTotals(const StoredStudy& study);

  std::vector<double> people;
  std::vector<double> doses;
  std::vector<double> costs;
  std::vector<Figure> averted;
  Frontier frontier;
};

/// Writes a row for each of those.
void write_strategy_totals(TableWriter& out, const StoredStudy& study, const TableOptions& options);

}  // namespace fadeout

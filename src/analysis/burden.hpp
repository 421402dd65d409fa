// The burden of the real people, summed over the districts.
#pragma once

#include <map>
#include <string>

#include "analysis/outcome_reader.hpp"
#include "analysis/strategies.hpp"

namespace fadeout {

/// Throws InputError unless the study has [burden].
void require_burden(const StoredStudy& study);

/// Returns each point's real people, on average over the years of the window.
std::vector<double> real_people_of(const StoredStudy& study);

/// What a strategy's worth is counted in: DALYs, or cases if the model has no deaths or the user
/// has put a value on cases.
struct HealthUnit {
  explicit HealthUnit(const StoredStudy& study);

  const Quantity* total;
  const Quantity* averted;
  std::string name;  ///< "DALY" or "case"
};

/// Has the totals and the gains of [burden], each summed over the points of some groups.
class BurdenSums {
 public:
  BurdenSums(const StoredStudy& study, const Grouping& grouping);

  [[nodiscard]] bool has(const Quantity& outcome) const { return sums_.contains(outcome.name); }
  [[nodiscard]] const Figure& of(const Quantity& outcome, std::size_t group) const {
    return sums_.at(outcome.name).figures[group];
  }

  std::vector<double> people;

 private:
  std::map<std::string_view, OutcomeSums> sums_;
};

/// Has those sums for each strategy and point of the grid.
struct BurdenTotals : BurdenSums {
  explicit BurdenTotals(const StoredStudy& study);

  /// Writes the table "burden_totals".
  void write(TableWriter& out, const StoredStudy& study, const TableOptions& options) const;

  HealthUnit unit;
  Frontier frontier;  ///< It is empty without strategies or costs.
};

/// Adds the totals and the gains to a table of points.
void add_burden_columns(TableBuilder& table, const StoredStudy& study);

/// These write the long tables: by year and age group, by year with intervals, and by year and
/// item.
void write_burden(TableWriter& out, const StoredStudy& study, const TableOptions& options);
void write_years(TableWriter& out, const StoredStudy& study, const TableOptions& options);
void write_costs(TableWriter& out, const StoredStudy& study, const TableOptions& options);

}  // namespace fadeout

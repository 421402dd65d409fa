// Turns a run's ledger into the cases, deaths, DALYs and costs of the real people.
#pragma once

#include <span>
#include <vector>

#include "simulation/burden_figures.hpp"
#include "simulation/outcome_table.hpp"

namespace fadeout {

/// The constants of one setting.
class Accounts {
 public:
  /// `outputs` must outlive this, and keep ledgers.
  Accounts(const Scenario& scenario, const OutputSpec& outputs, Values values);

  /// Fills in the totals among the outcomes of some runs. Unless `figures` is empty, it also gets
  /// each of BurdenFigures in turn, with a value for each run.
  void settle(OutcomeTable& table, std::size_t first_run, std::size_t runs,
              std::span<double> figures = {}) const;

 private:
  struct Year {
    RealPeople people;
    ByAgeGroup life_expectancy;
    double days = 0;
    std::size_t first_period = 0;
    std::size_t end_period = 0;
  };

  class Runs;

  void add_harm(const Runs& runs, std::size_t year) const;

  const OutputSpec* outputs_;
  double simulated_;
  std::vector<Year> years_;
  double severe_averted_;
  double at_baseline_;  // the share of severe cases that the baseline's treatment leaves
  double fatality_;
  double severe_disability_;  // in years, for one case
  ByAgeGroup clinical_disability_;
};

}  // namespace fadeout

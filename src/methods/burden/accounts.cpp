#include "methods/burden/accounts.hpp"

#include <algorithm>

#include "scenario/places.hpp"

namespace fadeout {

/// The ledgers of some runs, and the columns that are worked out from them.
class Accounts::Runs {
 public:
  Runs(const OutputSpec& outputs, OutcomeTable& table, std::size_t first, std::size_t runs,
       std::span<double> figures)
      : layout(outputs.ledger),
        order(layout),
        count(runs),
        table_(table),
        first_total_(outputs.first_total()),
        first_(first),
        ledgers_(table.entries(first).data()),
        ledger_size_(layout.size()),
        figures_(figures) {}

  const LedgerLayout& layout;
  const BurdenFigures order;
  const std::size_t count;

  /// The totals are cases, then deaths and DALYs if the model has them, and then cost.
  [[nodiscard]] double* total(std::size_t position) const {
    return &table_.column(first_total_ + position)[first_];
  }

  [[nodiscard]] double* figure(std::size_t position) const { return &figures_[position * count]; }

  /// Returns a run's lines of one period.
  [[nodiscard]] const double* lines(std::size_t run, std::size_t period) const {
    return ledgers_ + run * ledger_size_ + period * layout.lines();
  }

  /// Adds a line of a period to a column, times a factor.
  void add(std::size_t period, std::size_t line, double factor, double* column) const {
    const double* entries = lines(0, period) + line;
    for (std::size_t run = 0; run < count; ++run)
      column[run] += factor * entries[run * ledger_size_];
  }

 private:
  OutcomeTable& table_;
  std::size_t first_total_;
  std::size_t first_;
  const double* ledgers_;
  std::size_t ledger_size_;
  std::span<double> figures_;
};

Accounts::Accounts(const Scenario& scenario, const OutputSpec& outputs, Values values)
    : outputs_(&outputs), simulated_(total_population(scenario, values)) {
  const LedgerLayout& layout = outputs.ledger;
  years_.reserve(layout.years);
  for (std::size_t index = 0; const LedgerPeriod& period : layout.periods) {
    if (period.year == years_.size()) {
      const int year = layout.first_year + static_cast<int>(period.year);
      years_.push_back(
          {real_people_in(scenario, values, year).value_or(RealPeople{simulated_}),
           layout.has_severe_disease() ? life_expectancy_in(scenario, values, year) : ByAgeGroup{},
           0, index});
    }
    years_.back().days += period.days();
    years_.back().end_period = ++index;
  }
  const auto get = [&](const Parameter& key) { return scenario.burden.get(values, key); };
  severe_averted_ = get(keys::severe_averted);
  at_baseline_ = 1 - severe_averted_ * get(keys::baseline_treatment);
  fatality_ = get(keys::severe_fatality);
  severe_disability_ = get(keys::severe_weight) * get(keys::severe_days) / days_per_year;
  clinical_disability_.fill(get(keys::clinical_weight) * get(keys::clinical_days) / days_per_year);
  clinical_disability_[0] = get(keys::child_weight) * get(keys::clinical_days) / days_per_year;
}

void Accounts::settle(OutcomeTable& table, std::size_t first_run, std::size_t count,
                      std::span<double> figures) const {
  using enum BurdenFigures::ByYear;
  const BurdenFigures order(outputs_->ledger);
  std::vector<double> unwanted(figures.empty() ? order.size() * count : 0);
  std::ranges::fill(figures, 0);
  const Runs runs(*outputs_, table, first_run, count, figures.empty() ? unwanted : figures);
  const LedgerLayout& layout = runs.layout;
  for (std::size_t total = 0; total < outputs_->totals; ++total)
    std::fill_n(runs.total(total), count, 0);
  for (std::size_t year = 0; year < years_.size(); ++year) {
    const Year& own = years_[year];
    const double scale = own.people.all / simulated_;
    const auto by_year = [&](std::size_t kind) { return runs.figure(order.of_year(kind, year)); };
    for (std::size_t period = own.first_period; period < own.end_period; ++period) {
      const auto add = [&](std::size_t line, std::size_t kind, std::size_t total) {
        runs.add(period, line, scale, by_year(kind));
        if (layout.periods[period].is_in_window)
          runs.add(period, layout.discounted(line), scale, runs.total(total));
      };
      runs.add(period, layout.positive(), 1 / (simulated_ * own.days), by_year(prevalence));
      for (std::size_t priced = 0; priced < order.items; ++priced) {
        add(layout.cost(priced), cost, outputs_->totals - 1);
        runs.add(period, layout.cost(priced), scale, runs.figure(order.of_item(year, priced)));
      }
      if (!layout.has_ages()) add(LedgerLayout::cases(), cases, 0);
    }
    if (layout.has_ages()) {
      add_harm(runs, year);
    } else {
      std::fill_n(runs.figure(order.of_age(BurdenFigures::people, year, 0)), count, own.people.all);
    }
  }
}

// The formulas are those of the R package postie.
void Accounts::add_harm(const Runs& runs, std::size_t year) const {
  using F = BurdenFigures;
  const LedgerLayout& layout = runs.layout;
  const Year& own = years_[year];
  for (std::size_t run = 0; run < runs.count; ++run) {
    for (std::size_t group = 0; group < layout.groups; ++group) {
      double simulated = 0;
      for (std::size_t period = own.first_period; period < own.end_period; ++period)
        simulated += runs.lines(run, period)[layout.people(group)] / own.days;
      const double scale = own.people.by_age
                               ? (*own.people.by_age)[group] / std::max(simulated, 1.0)
                               : own.people.all / simulated_;
      const auto harm_in = [&](const double* lines) {
        const double cases = scale * lines[LedgerLayout::cases(group)];
        const double untreated =
            lines[layout.severe(group)] - severe_averted_ * lines[layout.treated_severe(group)];
        const double severe = scale * std::max(untreated, 0.0) / at_baseline_;
        const double life_lost = fatality_ * severe * own.life_expectancy[group];
        return std::array{
            cases, severe, fatality_ * severe, life_lost,
            life_lost + severe_disability_ * severe + clinical_disability_[group] * cases};
      };
      const auto of_age = [&](std::size_t kind) -> double& {
        return runs.figure(runs.order.of_age(kind, year, group))[run];
      };
      of_age(F::people) = own.people.by_age ? (*own.people.by_age)[group] : scale * simulated;
      for (std::size_t period = own.first_period; period < own.end_period; ++period) {
        const double* lines = runs.lines(run, period);
        for (std::size_t kind = F::cases_of_age; const double part : harm_in(lines)) {
          if (kind < runs.order.kinds_by_age) of_age(kind++) += part;
        }
        if (!layout.periods[period].is_in_window) continue;
        const auto [cases, severe, deaths, life_lost, dalys] =
            harm_in(lines + layout.discounted(0));
        for (std::size_t total = 0; const double part : {cases, deaths, dalys}) {
          if (total + 1 < outputs_->totals) runs.total(total++)[run] += part;
        }
      }
      for (const auto& [whole, part] :
           {std::pair(F::cases, F::cases_of_age), std::pair(F::severe, F::severe_of_age),
            std::pair(F::deaths, F::deaths_of_age), std::pair(F::dalys, F::dalys_of_age)}) {
        if (part < runs.order.kinds_by_age)
          runs.figure(runs.order.of_year(whole, year))[run] += of_age(part);
      }
    }
  }
}

}  // namespace fadeout

#include "simulation/ledger.hpp"

#include <algorithm>

#include "random/stable_math.hpp"
#include "scenario/limits.hpp"

namespace fadeout {
namespace {

std::vector<CostItem> priced_items(const Scenario& scenario) {
  const auto is_priced = [&](const Section& section, const Parameter& key) {
    const std::optional<std::size_t> slot = section.slot(key);
    return slot && scenario.has_value_anywhere(*slot);
  };
  const bool prices_treatment = is_priced(scenario.parameters, keys::treatment_cost);
  std::vector<CostItem> items(prices_treatment ? 1 : 0, routine_treatment);
  for (std::size_t i = 0; i < scenario.interventions.size(); ++i) {
    const Intervention& one = scenario.interventions[i];
    if (is_priced(one, keys::unit_cost) || (prices_treatment && one.type == "case_treatment"))
      items.push_back(item_of(i));
  }
  return items;
}

}  // namespace

void Discount::follow(const Scenario& scenario, Values values) {
  const double rate = scenario.burden.get(values, keys::discount_rate);
  if (rate == rate_) return;
  rate_ = rate;
  daily_factor_ = rate > 0 ? stable::pow(1 + rate, -1.0 / days_per_year) : 1;
  std::vector<double> weights(static_cast<std::size_t>(scenario.days) + 1, 1);
  for (auto day = static_cast<std::size_t>(scenario.burden.first_day) + 1; day < weights.size();
       ++day)
    weights[day] = weights[day - 1] * daily_factor_;
  weights_ = rate > 0 ? std::make_shared<const std::vector<double>>(std::move(weights)) : nullptr;
}

LedgerLayout::LedgerLayout(const Scenario& scenario)
    : first_year(burden_year_of(scenario, 0)),
      groups(can(scenario, Capability::surveillance) ? burden_ages.size() : 1),
      items(priced_items(scenario)),
      has_severe_disease_(can(scenario, Capability::severe_disease)) {
  for (int day = 0; day <= scenario.days; ++day) {
    const auto year = static_cast<std::size_t>(burden_year_of(scenario, day) - first_year);
    const bool is_in_window = day >= scenario.burden.first_day && day <= scenario.burden.last_day;
    if (periods.empty() || periods.back().year != year ||
        periods.back().is_in_window != is_in_window)
      periods.push_back({day, day, year, is_in_window});
    periods.back().last_day = day;
    period_by_day_.push_back(static_cast<std::uint16_t>(periods.size() - 1));
  }
  years = periods.back().year + 1;
}

void Ledger::pay(std::span<const Payment> payments, double factor) const {
  for (const auto& [day, item, amount] : payments) {
    const auto priced = std::ranges::lower_bound(layout.items, item) - layout.items.begin();
    enter(day, layout.cost(static_cast<std::size_t>(priced)), amount * factor);
  }
}

}  // namespace fadeout

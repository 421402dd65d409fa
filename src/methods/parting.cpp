#include "methods/parting.hpp"

#include <set>

#include "simulation/rounds.hpp"

namespace fadeout {

std::optional<int> parting_day(const Scenario& scenario, const Design& design, std::size_t point) {
  std::set<std::size_t> slots;
  for (const Strategy& strategy : scenario.strategies) {
    for (const auto& [slot, value] : strategy.values) slots.insert(scenario.shared_slot(slot));
  }
  std::optional<int> day;
  std::vector<double> values;
  for (const Intervention& one : scenario.interventions) {
    if (std::erase_if(slots, [&](std::size_t slot) { return one.holds(slot); }) == 0) continue;
    if (scenario.is_reactive(one) || !scenario.places.empty()) return std::nullopt;
    const auto spans_under = [&](std::size_t strategy) {
      design.fill(design.layout().under(strategy, point), 0, values);
      return active_spans(scenario, one, values);
    };
    const auto of_first = spans_under(0);
    for (std::size_t strategy = 1; strategy < design.layout().strategies(); ++strategy) {
      // Strategies may share a history, and differ only in their later rounds.
      const auto own = spans_under(strategy);
      const auto [a, b] =
          own == of_first ? std::pair(of_first.begin(), own.begin())
                          : std::mismatch(of_first.begin(), of_first.end(), own.begin(), own.end());
      if (a != of_first.end()) day = std::min(day.value_or(a->first), a->first);
      if (b != own.end()) day = std::min(day.value_or(b->first), b->first);
    }
  }
  return slots.empty() ? day : std::nullopt;
}

}  // namespace fadeout

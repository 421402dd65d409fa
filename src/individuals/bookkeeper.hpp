// Carries each day's cases and costs from the places of a run into its ledger.
#pragma once

#include <vector>

#include "individuals/simulation.hpp"

namespace fadeout::individuals {

class Bookkeeper {
 public:
  /// The layout must outlive the run.
  template <Village V>
  void start(const LedgerLayout& layout, Simulation<V>& simulation) {
    layout_ = &layout;
    entries_.assign(layout.size(), 0);
    for (V& village : simulation.villages()) {
      village.today = {};
      if (layout.exists()) village.today.costs.resize(simulation.plan().cost_items);
    }
  }

  template <Village V>
  void close_day(Simulation<V>& simulation) {
    if (!entries_.empty()) enter_day(simulation);
  }

  void report(const OutcomeRow& row) const { row.ledger({}).add(entries_); }

 private:
  template <Village V>
  void enter_day(Simulation<V>& simulation) {
    const LedgerLayout& layout = *layout_;
    const int day = simulation.day();
    const std::size_t period = layout.period_of(day);
    const double weight = simulation.plan().discount.on(day);
    double* lines = &entries_[period * layout.lines()];
    double* discounted = lines + layout.discounted(0);
    const auto enter = [&](std::size_t line, double amount) {
      lines[line] += amount;
      discounted[line] += weight * amount;
    };
    const double days = days_read_on(day, layout.periods[period]);
    for (std::size_t place = 0; V & village : simulation.villages()) {
      DayBook& today = village.today;
      const double treated = simulation.treated_share(place++);
      for (std::size_t group = 0; group < burden_ages.size(); ++group) {
        const double severe = std::exchange(today.severe[group], 0);
        enter(LedgerLayout::cases(group), std::exchange(today.clinical[group], 0));
        enter(layout.severe(group), severe);
        enter(layout.treated_severe(group), treated * severe);
      }
      for (std::size_t priced = 0; priced < layout.items.size(); ++priced)
        enter(layout.cost(priced), std::exchange(today.costs[layout.items[priced]], 0));
      if (days == 0) continue;
      lines[layout.positive()] += days * village.positive();
      ByAgeGroup people{};
      village.count_ages(people);
      for (std::size_t group = 0; group < people.size(); ++group)
        lines[layout.people(group)] += days * people[group];
    }
  }

  /// Counting people takes a pass over all, so a period is cut into equal parts of at most 20 days,
  /// and each is read on its middle day. Returns the days that today's reading stands for, or 0.
  static double days_read_on(int day, const LedgerPeriod& period) {
    constexpr int longest = 20;
    const int parts = (period.days() + longest - 1) / longest;
    const int since = day - period.first_day;
    const int part = (2 * since + 1) * parts / (2 * period.days());
    return since == (2 * part + 1) * period.days() / (2 * parts) ? 1.0 * period.days() / parts : 0;
  }

  const LedgerLayout* layout_ = nullptr;
  std::vector<double> entries_;
};

}  // namespace fadeout::individuals

// The rates of a window's days. They are often the same on all of them, and then a vector loop
// need not gather them day by day.
#pragma once

#include "model/plan/plan.hpp"

namespace fadeout {

template <Law L>
class WindowRates {
 public:
  void prepare(const Plan<L>& plan) {
    plan_ = &plan;
    next_change_.resize(static_cast<std::size_t>(plan.days) + 1);
    for (int day = plan.days, change = day + 1; day >= 0; --day) {
      next_change_[static_cast<std::size_t>(day)] = change;
      if (day > 0 && plan.on(day) != plan.on(day - 1)) change = day;
    }
  }

  [[nodiscard]] bool are_steady(int first, std::size_t days) const {
    return first + static_cast<int>(days) <= next_change_[static_cast<std::size_t>(first)];
  }

  /// Calls f(rates_of), where rates_of(i) gives the rates of the i-th of `days` days from `first`.
  template <class F>
  void visit(int first, std::size_t days, const F& f) const {
    const typename L::Rates* rates = &plan_->on(first);
    if (are_steady(first, days)) return f([own = *rates](std::size_t) { return own; });
    f([rates](std::size_t i) -> const typename L::Rates& { return rates[i]; });
  }

 private:
  const Plan<L>* plan_ = nullptr;
  std::vector<int> next_change_;  // by day: the first later day with other rates
};

}  // namespace fadeout

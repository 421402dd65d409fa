// The rates of a window's days. They are often the same on all of them, and then a vector loop
// need not gather them day by day.
#pragma once

#include "compartments/plan.hpp"

namespace fadeout {

template <CompartmentModel M>
bool has_steady_rates(const Plan<M>& plan, int first, std::size_t days) {
  const auto change = std::ranges::upper_bound(plan.rate_changes, first);
  return change == plan.rate_changes.end() || *change >= first + static_cast<int>(days);
}

/// Calls f(rates_of), where rates_of(i) gives the rates of the i-th of `days` days from `first`.
template <CompartmentModel M, class F>
void with_rates(const Plan<M>& plan, int first, std::size_t days, const F& f) {
  const typename M::Rates* rates = &plan.on(first);
  if (has_steady_rates(plan, first, days)) return f([own = *rates](std::size_t) { return own; });
  f([rates](std::size_t i) -> const typename M::Rates& { return rates[i]; });
}

}  // namespace fadeout

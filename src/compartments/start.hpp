// Sets a plan's state on day 0, other than by a burn-in, and rounds it to whole people.
#pragma once

#include <algorithm>
#include <cmath>

#include "compartments/plan.hpp"
#include "simulation/inputs.hpp"

namespace fadeout {

/// Starts with a share of infectious people. Unless they were introduced on day 0, there were as
/// many on all earlier days.
template <CompartmentModel M>
void start_with(Plan<M>& plan, double share, bool is_introduced) {
  plan.exposure.resize(1);
  plan.start.inoculation.clear();
  plan.start.shares.assign(plan.untreated().stride(), 0);
  plan.start.shares[0] = 1 - share;
  plan.start.shares[infectious_state<M>] = share;
  plan.start.history.assign(static_cast<std::size_t>(plan.lag), is_introduced ? 0 : share);
}

inline void check_initial_cases(const Inputs& initial, std::int32_t population) {
  if (initial[keys::cases] > population) {
    initial.fail(keys::cases, fmt::format("this is more than the population, {}", population));
  }
}

/// Starts from initial.cases or initial.prevalence. Returns false if neither is given.
template <CompartmentModel M>
bool start_as_given(const Inputs& initial, Plan<M>& plan) {
  if (initial.has(keys::cases)) {
    start_with(plan, initial[keys::cases] / plan.population, true);
  } else if (initial.has(keys::prevalence)) {
    start_with(plan, initial[keys::prevalence], false);
  }
  return initial.has(keys::cases) || initial.has(keys::prevalence);
}

/// Turns the starting shares into whole people. It rounds their running total, so that many small
/// compartments are not all rounded to 0. Returns the people outside state 0 before rounding.
template <CompartmentModel M>
double round_to_people(Plan<M>& plan) {
  const double people = plan.population;
  std::vector<std::int32_t>& counts = plan.start.counts;
  counts.resize(plan.untreated().stride());
  double total = 0;
  std::int32_t placed = 0;
  for (std::size_t at = counts.size() - 1; at > 0; --at) {
    total += plan.start.shares[at];
    counts[at] = static_cast<std::int32_t>(std::round(std::min(total, 1.0) * people)) - placed;
    placed += counts[at];
  }
  counts[0] = plan.population - placed;
  for (double& x : plan.start.history) x = std::round(x * people) * (1 / people);
  plan.start.has_cases = plan.starting_mean([](std::size_t state) {
    return is_negative<M>(state) ? 0 : 1;
  }) * people >= 0.5;
  return total * people;
}

/// Returns whether the user should be told of an equilibrium that has no case once it is rounded.
/// A sweep may well cross the threshold, below which there is no infection to round.
inline bool warns_of_empty_equilibrium(const Scenario& scenario, double cases_before_rounding) {
  const bool is_swept = !scenario.grid.empty() || !scenario.uncertainty.keys.empty() ||
                        !scenario.districts.names.empty() || scenario.solve;
  return scenario.equilibrium && (!is_swept || cases_before_rounding > 0.01) &&
         !scenario.remarks.is_confirmed("initial.equilibrium");
}

}  // namespace fadeout

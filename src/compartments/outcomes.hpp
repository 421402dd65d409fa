// The outcomes of the compartment models. Every kernel ends a run with a RunSummary, and
// outcomes.cpp computes each outcome from that.
#pragma once

#include <array>

#include "compartments/compartment_model.hpp"
#include "simulation/outcome_table.hpp"
#include "simulation/spending.hpp"

namespace fadeout {

/// What a kernel counts in the course of a run.
struct RunTotals {
  std::int32_t fadeout_day = never;
  bool is_free = false;  ///< whether no infection is left on the last day
  double new_cases = 0;
  double imported = 0;
  double caught_away = 0;  ///< the new cases that are also imported, from another place of a region
  double introduced = 0;
  double recent_indigenous = 0;  ///< the new indigenous cases after Plan::elimination_start
  Spending unplanned;            ///< on the cases that searches find, and on their follow-up
};

/// What a kernel knows of a run that has ended.
struct RunSummary : RunTotals {
  bool is_eliminated = false;
  Spending spending;
  /// The figures below count people out of this many. It is the population in the stochastic
  /// kernels, and 1 in the deterministic one.
  double total = 1;
  double peak_found = 0;   ///< the most people whom a survey would find positive on any day
  double final_found = 0;  ///< those whom it would find on the last day
  std::array<double, role_count> final_by_role{};

  /// Sets those figures from the people on the last day, who add up to `all`.
  template <CompartmentModel M, class T>
  void describe_people(const PerState<M, double>& detection, const PerState<M, T>& people,
                       double all, double peak) {
    total = all;
    peak_found = peak;
    final_found = found_positive<M>(detection, people);
    unrolled<M::states.size()>([&](auto state) {
      final_by_role[static_cast<std::size_t>(M::states[state].role)] += people[state];
    });
  }

  /// Returns the share of people whose state has the role on the last day.
  [[nodiscard]] double final_share(Role role) const {
    return final_by_role[static_cast<std::size_t>(role)] / total;
  }
};

Quantities compartment_outcomes();

void write_outcomes(const RunSummary& run, OutcomeRow row);

}  // namespace fadeout

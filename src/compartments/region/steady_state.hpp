// The shares at which a large community comes to rest under constant rates and a given inoculation
// rate.
#pragma once

#include <array>
#include <span>

#include "compartments/compartments.hpp"

namespace fadeout {

/// The course of an incubation at a daily chance of death.
struct Incubation {
  double survival = 1;  ///< the chance of living to its end
  double mean_days = 0;

  Incubation(int days, double death) {
    for (int day = 0; day < days; ++day, survival *= 1 - death) mean_days += survival;
  }
};

/// Returns the share in each state. This is the stationary distribution of one person's chain, by
/// the method of Grassmann, Taksar and Heyman (1985). It never subtracts, so even tiny shares are
/// accurate.
template <CompartmentModel M>
PerState<M, double> steady_states(const Probabilities<M>& chance, double death,
                                  const Incubation& incubation) {
  constexpr std::size_t count = M::states.size();
  // A state that nobody leaves gets a negligible way out, and so holds everyone.
  constexpr double negligible = 0x1p-200;
  PerState<M, PerState<M, double>> flow{};
  for (std::size_t e = 0; e < chance.size(); ++e)
    flow[M::transitions[e].from][M::transitions[e].to] = chance[e];
  for (std::size_t state = 1; state < count; ++state) {
    flow[state][0] += death + negligible;
    if (has_role<M>(state, Role::incubating)) {
      flow[state][M::states[state].matured] =
          incubation.survival / (incubation.mean_days + negligible);
    }
  }
  PerState<M, double> leaving{};
  for (std::size_t last = count - 1; last > 0; --last) {
    for (std::size_t to = 0; to < last; ++to) leaving[last] += flow[last][to];
    for (std::size_t from = 0; from < last; ++from) {
      const double through = flow[from][last] / leaving[last];
      for (std::size_t to = 0; to < last; ++to) flow[from][to] += through * flow[last][to];
    }
  }
  PerState<M, double> share{1};
  double total = 1;
  for (std::size_t state = 1; state < count; ++state) {
    for (std::size_t from = 0; from < state; ++from)
      share[state] += share[from] * flow[from][state];
    total += share[state] /= leaving[state];
  }
  for (double& own : share) own /= total;
  return share;
}

/// Writes those shares into one group's compartments.
template <CompartmentModel M>
void spread_steady_states(const PerState<M, double>& states, const Compartments<M>& layout,
                          double death, double* out) {
  const Incubation incubation(static_cast<int>(layout.queue), death);
  for (std::size_t state = 0; state < states.size(); ++state) {
    const bool is_queued = has_role<M>(state, Role::incubating);
    out[state] = is_queued ? 0 : states[state];
    double share = states[state] / incubation.mean_days;
    // The last position holds those who were infected last.
    for (std::size_t position = layout.queue; is_queued && position-- > 0; share *= 1 - death)
      out[layout.queued(state, position)] = share;
  }
}

}  // namespace fadeout

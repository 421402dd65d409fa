// The law applied to the shares of a large community: one step of the difference equations.
#pragma once

#include <span>

#include "model/plan/compartments.hpp"

namespace fadeout {

/// Moves one group's shares from one day to the next, and returns its new overt cases. `slot` is
/// the day's place in the incubation queues.
template <Law L>
inline double advance_shares(double* share, const Compartments<L>& layout, std::size_t slot,
                             const Chances<L>& chance, double death,
                             std::span<const double> protection_loss = {}) {
  PerState<L, double> gain{};
  PerState<L, double> loss{};
  double new_cases = 0;
  unrolled<L::exits.size()>([&](auto e) {
    constexpr Exit exit = L::exits[e];
    const double flow = chance[e] * share[exit.from];
    loss[exit.from] += flow;
    gain[exit.to] += flow;
    if constexpr (!is_overt<L>(exit.from) && is_overt<L>(exit.to)) new_cases += flow;
  });
  if (is_mortal<L> && death > 0) {
    for (std::size_t at = 0; at < layout.stride(); ++at) {
      gain[0] += death * share[at];
      share[at] -= death * share[at];
    }
  }
  unrolled<L::states.size()>([&](auto state) {
    if constexpr (has_role<L>(state, Role::incubating)) {
      const double matured = layout.queue == 0
                                 ? gain[state]
                                 : std::exchange(share[layout.queued(state, slot)], gain[state]);
      share[L::states[state].matured] += matured;
      new_cases += matured;
    } else {
      share[state] += gain[state] - loss[state];
    }
    if constexpr (has_role<L>(state, Role::negative)) {
      for (std::size_t kind = 0; kind < protection_loss.size(); ++kind) {
        double& shielded = share[layout.shielded(state, kind)];
        share[state] += protection_loss[kind] * shielded;
        shielded -= protection_loss[kind] * shielded;
      }
    }
  });
  return new_cases;
}

/// Turns a group's queues so that `slot` becomes slot 0.
template <Law L>
void rewind_queues(double* share, const Compartments<L>& layout, std::size_t slot) {
  for (std::size_t k = 0; k < layout.queues; ++k) {
    double* queue = share + layout.states + k * layout.queue;
    std::rotate(queue, queue + slot, queue + layout.queue);
  }
}

/// The shares in each state, over whole groups. The protected count as their negative state.
template <Law L>
PerState<L, double> state_shares(std::span<const double> share, const Compartments<L>& layout) {
  PerState<L, double> total{};
  for (std::size_t first = 0; first < share.size(); first += layout.stride()) {
    layout.for_each(
        [&](std::size_t at, std::size_t state, bool) { total[state] += share[first + at]; });
  }
  return total;
}

}  // namespace fadeout

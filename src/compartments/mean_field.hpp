// Applies a model's dynamics to the shares of a large community, as one step of its difference
// equations.
#pragma once

#include <span>
#include <type_traits>

#include "compartments/compartments.hpp"

namespace fadeout {

/// Moves one group's shares from one day to the next, and returns its new overt cases. `position`
/// is the day's place in the incubation queues. `T` is double, or LaneDoubles for several groups.
template <CompartmentModel M, class T>
inline T advance_shares(T* share, const Compartments<M>& layout, std::size_t position,
                        const std::array<T, M::transitions.size()>& chance,
                        const std::type_identity_t<T>& death,
                        std::span<const double> protection_loss = {}) {
  PerState<M, T> gain{};
  PerState<M, T> loss{};
  T new_cases{};
  unrolled<M::transitions.size()>([&](auto e) {
    constexpr Transition transition = M::transitions[e];
    const T flow = chance[e] * share[transition.from];
    loss[transition.from] += flow;
    gain[transition.to] += flow;
    if constexpr (is_new_case<M>(transition.from, transition.to)) new_cases += flow;
  });
  // A single community skips the deaths if their rate is 0. SIMD lanes cannot skip them one by one,
  // but a rate of 0 changes none of their shares.
  bool anyone_dies = is_mortal<M>;
  if constexpr (std::is_same_v<T, double>) anyone_dies = anyone_dies && death > 0;
  if (anyone_dies) {
    for (std::size_t at = 0; at < layout.stride(); ++at) {
      gain[0] += death * share[at];
      share[at] -= death * share[at];
    }
  }
  unrolled<M::states.size()>([&](auto state) {
    if constexpr (has_role<M>(state, Role::incubating)) {
      T matured = gain[state];
      if (layout.queue > 0) std::swap(matured, share[layout.queued(state, position)]);
      share[M::states[state].matured] += matured;
      if constexpr (is_new_case<M>(state, M::states[state].matured)) new_cases += matured;
    } else {
      share[state] += gain[state] - loss[state];
    }
    if constexpr (has_role<M>(state, Role::negative)) {
      for (std::size_t kind = 0; kind < protection_loss.size(); ++kind) {
        T& protected_twin = share[layout.protected_twin(state, kind)];
        share[state] += protection_loss[kind] * protected_twin;
        protected_twin -= protection_loss[kind] * protected_twin;
      }
    }
  });
  return new_cases;
}

/// Rotates a group's queues so that `position` becomes position 0.
template <CompartmentModel M>
void rewind_queues(double* share, const Compartments<M>& layout, std::size_t position) {
  for (std::size_t k = 0; k < layout.queues; ++k) {
    double* queue = share + layout.states + k * layout.queue;
    std::rotate(queue, queue + position, queue + layout.queue);
  }
}

/// Returns the share in each state, summed over all groups. Protected people count in their
/// negative state.
template <CompartmentModel M>
PerState<M, double> state_shares(std::span<const double> share, const Compartments<M>& layout) {
  PerState<M, double> total{};
  for (std::size_t first = 0; first < share.size(); first += layout.stride()) {
    layout.for_each(
        [&](std::size_t at, std::size_t state, bool) { total[state] += share[first + at]; });
  }
  return total;
}

}  // namespace fadeout

// The daily course of a suppressed case, and what the kernels that keep counts or shares
// need for it.
//
// A drug that suppresses an infection hides it without curing it. The person tests negative,
// infects no mosquitoes and cannot be infected again. On each day they may die. If they do not, the
// infection takes its course as in someone who is never bitten, so it may end unseen. If it is
// still there, it may then become overt again, which does not count as a new case.
#pragma once

#include "compartments/compartment_model.hpp"

namespace fadeout {

/// Returns the chance of each transition for a suppressed case, given that they have not died on
/// this day and have not taken their state's first transition.
template <CompartmentModel M>
Probabilities<M> suppressed_chances(const typename M::Rates& rates, double death) {
  const Probabilities<M> unbitten = M::probabilities(rates, 0);
  Probabilities<M> chance{};
  double left = 0;
  for (std::size_t e = 0; e < chance.size(); ++e) {
    if (!is_second_transition<M>(e)) left = 1 - death;
    if (unbitten[e] > 0) chance[e] = unbitten[e] < left ? unbitten[e] / left : 1;
    left -= unbitten[e];
  }
  return chance;
}

/// Calls f(e) for each transition e out of an overt state, with the later states first. Such a
/// transition never leads to an earlier overt state, so in this order nobody takes two on one day.
template <CompartmentModel M, class F>
void for_each_overt_transition(F f) {
  for (std::size_t state = M::states.size(); state-- > 0;) {
    for (std::size_t e = 0; is_overt<M>(state) && e < M::transitions.size(); ++e) {
      if (M::transitions[e].from == state) f(e);
    }
  }
}

}  // namespace fadeout

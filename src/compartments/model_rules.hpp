// The rules that the kernels assume of a model's states and transitions. A model that breaks one
// does not compile, and the message names the rule.
#pragma once

#include "compartments/compartment_model.hpp"

namespace fadeout::rules {

template <CompartmentModel M>
constexpr bool is_state_with(std::size_t state, Role role) {
  return state < M::states.size() && has_role<M>(state, role);
}

/// Returns whether holds(number, state) is true for every state.
template <CompartmentModel M, class Holds>
constexpr bool all_states(const Holds& holds) {
  for (std::size_t number = 0; number < M::states.size(); ++number) {
    if (!holds(number, M::states[number])) return false;
  }
  return true;
}

template <CompartmentModel M>
constexpr std::ptrdiff_t transitions_from(std::size_t state) {
  return std::ranges::count(M::transitions, state, &Transition::from);
}

template <CompartmentModel M>
inline constexpr bool has_at_most_eight_states = M::states.size() <= 8;

template <CompartmentModel M>
inline constexpr bool is_born_negative = is_state_with<M>(0, Role::negative);

template <CompartmentModel M>
inline constexpr bool has_one_infectious_state = rank_of<M>(Role::infectious) == 1;

template <CompartmentModel M>
inline constexpr bool cures_lead_to_negative_states = all_states<M>([](std::size_t number,
                                                                       State state) {
  return state.role == Role::negative ? state.cured == number
                                      : is_state_with<M>(state.cured, Role::negative);
});

template <CompartmentModel M>
inline constexpr bool incubations_end_in_distinct_overt_states =
    all_states<M>([](std::size_t /*number*/, State state) {
      const auto ends_alike = [&](State other) {
        return other.role == Role::incubating && other.matured == state.matured;
      };
      return state.role != Role::incubating ||
             (state.matured < M::states.size() && is_overt<M>(state.matured) &&
              M::states[state.matured].cured == state.cured &&
              std::ranges::count_if(M::states, ends_alike) == 1);
    });

template <CompartmentModel M>
inline constexpr bool transitions_join_two_states =
    std::ranges::all_of(M::transitions, [](Transition transition) {
      return transition.from < M::states.size() && transition.to < M::states.size() &&
             transition.from != transition.to;
    });

template <CompartmentModel M>
inline constexpr bool transitions_are_grouped_in_twos_at_most = all_states<M>([](std::size_t number,
                                                                                 State /*state*/) {
  const auto first = std::ranges::find(M::transitions, number, &Transition::from);
  return transitions_from<M>(number) < 2 ||
         (transitions_from<M>(number) == 2 && first[1].from == number);
});

template <CompartmentModel M>
inline constexpr bool only_time_ends_incubation = all_states<M>([](std::size_t number,
                                                                   State state) {
  return state.role != Role::incubating || transitions_from<M>(number) == 0;
});

template <CompartmentModel M>
inline constexpr bool only_infection_ends_a_negative_state =
    std::ranges::all_of(M::transitions, [](Transition transition) {
      return is_state_with<M>(transition.from, Role::negative)
                 ? transitions_from<M>(transition.from) == 1 &&
                       !is_state_with<M>(transition.to, Role::negative)
                 : !is_state_with<M>(transition.to, Role::incubating);
    });

template <CompartmentModel M>
inline constexpr bool overt_states_are_listed_in_order =
    std::ranges::all_of(M::transitions, [](Transition transition) {
      return transition.from < transition.to || transition.from >= M::states.size() ||
             !is_overt<M>(transition.from) || !is_overt<M>(transition.to);
    });

template <CompartmentModel M>
consteval bool are_kept() {
  static_assert(has_at_most_eight_states<M>, "A model has at most eight states.");
  static_assert(is_born_negative<M>, "State 0 is the newborn's, so it must be negative.");
  static_assert(has_one_infectious_state<M>, "Exactly one state is infectious.");
  static_assert(cures_lead_to_negative_states<M>,
                "A cure leads to a negative state, and leaves a negative state as it is.");
  static_assert(incubations_end_in_distinct_overt_states<M>,
                "Each incubating state ends in an overt state of its own, and has the same cure.");
  static_assert(transitions_join_two_states<M>,
                "A transition leads from one of the states to another.");
  static_assert(transitions_are_grouped_in_twos_at_most<M>,
                "A state has at most two transitions, and they stand together in the list.");
  static_assert(only_time_ends_incubation<M>, "An incubating state has no transition.");
  static_assert(only_infection_ends_a_negative_state<M>,
                "A negative state has one transition at most, which is an infection, and no other "
                "transition starts an incubation. Immunity that wanes in the uninfected needs a "
                "SteppedSystem: in any other role they would count as infected.");
  static_assert(overt_states_are_listed_in_order<M>,
                "A transition between overt states leads to one that is later in the list.");
  return true;
}

}  // namespace fadeout::rules

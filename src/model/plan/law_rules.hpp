// The rules that the kernels assume of a model's states and exits. A model that breaks one does not
// compile, and the message names the rule.
#pragma once

#include "model/plan/law.hpp"

namespace fadeout::rules {

template <Law L>
constexpr bool is_state_with(std::size_t state, Role role) {
  return state < L::states.size() && has_role<L>(state, role);
}

/// Calls holds(number, state) for every state.
template <Law L, class Holds>
constexpr bool all_states(const Holds& holds) {
  for (std::size_t number = 0; number < L::states.size(); ++number) {
    if (!holds(number, L::states[number])) return false;
  }
  return true;
}

template <Law L>
constexpr std::ptrdiff_t exits_from(std::size_t state) {
  return std::ranges::count(L::exits, state, &Exit::from);
}

template <Law L>
inline constexpr bool has_at_most_eight_states = L::states.size() <= 8;

template <Law L>
inline constexpr bool is_born_negative = is_state_with<L>(0, Role::negative);

template <Law L>
inline constexpr bool has_one_infectious_state = rank_of<L>(Role::infectious) == 1;

template <Law L>
inline constexpr bool cures_lead_to_negative_states = all_states<L>([](std::size_t number,
                                                                       State state) {
  return state.role == Role::negative ? state.cured == number
                                      : is_state_with<L>(state.cured, Role::negative);
});

template <Law L>
inline constexpr bool incubations_end_in_distinct_overt_states =
    all_states<L>([](std::size_t /*number*/, State state) {
      const auto ends_alike = [&](State other) {
        return other.role == Role::incubating && other.matured == state.matured;
      };
      return state.role != Role::incubating ||
             (state.matured < L::states.size() && is_overt<L>(state.matured) &&
              L::states[state.matured].cured == state.cured &&
              std::ranges::count_if(L::states, ends_alike) == 1);
    });

template <Law L>
inline constexpr bool exits_join_two_states = std::ranges::all_of(L::exits, [](Exit exit) {
  return exit.from < L::states.size() && exit.to < L::states.size() && exit.from != exit.to;
});

template <Law L>
inline constexpr bool exits_are_grouped_in_twos_at_most = all_states<L>([](std::size_t number,
                                                                           State /*state*/) {
  const auto first = std::ranges::find(L::exits, number, &Exit::from);
  return exits_from<L>(number) < 2 || (exits_from<L>(number) == 2 && first[1].from == number);
});

template <Law L>
inline constexpr bool only_time_ends_incubation = all_states<L>([](std::size_t number,
                                                                   State state) {
  return state.role != Role::incubating || exits_from<L>(number) == 0;
});

template <Law L>
inline constexpr bool only_infection_ends_a_negative_state =
    std::ranges::all_of(L::exits, [](Exit exit) {
      return is_state_with<L>(exit.from, Role::negative)
                 ? exits_from<L>(exit.from) == 1 && !is_state_with<L>(exit.to, Role::negative)
                 : !is_state_with<L>(exit.to, Role::incubating);
    });

template <Law L>
consteval bool are_kept() {
  static_assert(has_at_most_eight_states<L>, "A model has at most eight states.");
  static_assert(is_born_negative<L>, "State 0 is the newborn's, so it must be negative.");
  static_assert(has_one_infectious_state<L>, "Exactly one state is infectious.");
  static_assert(cures_lead_to_negative_states<L>,
                "A cure leads to a negative state, and leaves a negative state as it is.");
  static_assert(incubations_end_in_distinct_overt_states<L>,
                "Each incubating state ends in an overt state of its own, and has the same cure.");
  static_assert(exits_join_two_states<L>, "An exit leads from one of the states to another.");
  static_assert(exits_are_grouped_in_twos_at_most<L>,
                "A state has at most two exits, and they stand together in the list.");
  static_assert(only_time_ends_incubation<L>, "An incubating state has no exit.");
  static_assert(only_infection_ends_a_negative_state<L>,
                "A negative state has one exit at most, which is an infection, and no other exit "
                "starts an incubation.");
  return true;
}

}  // namespace fadeout::rules

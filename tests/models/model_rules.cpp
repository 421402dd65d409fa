#include "compartments/model_rules.hpp"

#include "models/garki/dynamics.hpp"
#include "support/catch.hpp"

namespace fadeout::test {
namespace {

/// Garki's model with one state replaced.
template <std::size_t Number, State Replacement>
struct WithState : Garki {
  static constexpr auto states = [] {
    auto all = Garki::states;
    all[Number] = Replacement;
    return all;
  }();
};

/// Garki's model with one transition replaced.
template <std::size_t Number, Transition Replacement>
struct WithTransition : Garki {
  static constexpr auto transitions = [] {
    auto all = Garki::transitions;
    all[Number] = Replacement;
    return all;
  }();
};

struct WithNineStates : Garki {
  static constexpr std::array<State, 9> states{};
};

}  // namespace

TEST_CASE("each rule of the kernels rejects a model that breaks it", "[models]") {
  using namespace rules;
  using G = Garki;
  CHECK(are_kept<G>());
  CHECK_FALSE(has_at_most_eight_states<WithNineStates>);
  CHECK_FALSE(is_born_negative<WithState<G::x1, State{Role::positive, G::x3}>>);
  CHECK_FALSE(has_one_infectious_state<WithState<G::y2, State{Role::infectious, G::x1}>>);
  CHECK_FALSE(cures_lead_to_negative_states<WithState<G::y2, State{Role::positive, G::y3}>>);
  CHECK_FALSE(cures_lead_to_negative_states<WithState<G::x3, State{Role::negative, G::x1}>>);
  CHECK_FALSE(incubations_end_in_distinct_overt_states<
              WithState<G::x4, State{Role::incubating, G::x1, G::y1}>>);
  CHECK_FALSE(incubations_end_in_distinct_overt_states<
              WithState<G::x4, State{Role::incubating, G::x3, G::x3}>>);
  CHECK_FALSE(transitions_join_two_states<WithTransition<5, Transition{G::y3, 7}>>);
  CHECK_FALSE(transitions_are_grouped_in_twos_at_most<WithTransition<5, Transition{G::y2, G::x3}>>);
  CHECK_FALSE(transitions_are_grouped_in_twos_at_most<WithTransition<5, Transition{G::y1, G::x1}>>);
  CHECK_FALSE(only_time_ends_incubation<WithTransition<5, Transition{G::x2, G::x1}>>);
  CHECK_FALSE(only_infection_ends_a_negative_state<WithTransition<1, Transition{G::x3, G::x1}>>);
  CHECK_FALSE(only_infection_ends_a_negative_state<WithTransition<5, Transition{G::y3, G::x4}>>);
  CHECK_FALSE(overt_states_are_listed_in_order<WithTransition<5, Transition{G::y3, G::y2}>>);
}

}  // namespace fadeout::test

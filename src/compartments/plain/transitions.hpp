// Takes a community from one day to the next, person by person.
#pragma once

#include <array>

#include "compartments/people/community.hpp"
#include "compartments/people/thresholds.hpp"

namespace fadeout {

/// The step from `day` to the next. It calls on_case(person) for each new case.
template <CompartmentModel M, class OnCase>
struct PersonTransitions {
  Community<M>& people;
  const typename M::Rates& rates;
  int day;
  int incubation;
  OnCase on_case;

  /// Draws the day's transitions and deaths by thinning (see random/trials.hpp). The processor
  /// cannot predict whether a candidate moves, so the movers are first listed without a branch. A
  /// person is a candidate at most once a day, so putting off their move is safe.
  void step(TrialStream& trials, const TransitionThresholds<M>& thresholds) const {
    constexpr std::size_t most = 64;
    std::array<Mover, most> movers;
    std::size_t count = 0;
    const auto move_listed = [&] {
      std::array<Person, most> cases;
      std::size_t found = 0;
      for (std::size_t i = 0; i < count; ++i) {
        cases[found] = movers[i].person;
        found += move(movers[i], thresholds);
      }
      for (std::size_t i = 0; i < found; ++i) on_case(cases[i]);
      count = 0;
    };
    const std::uint8_t* state = people.state.data();
    trials.for_each_candidate(people.size(), thresholds.bound,
                              [&](std::uint64_t person, double mark) {
                                movers[count] = {static_cast<Person>(person), mark};
                                count += mark < thresholds.limit[state[person]] ? 1U : 0U;
                                if (count == most) move_listed();
                              });
    move_listed();
    if constexpr (incubates<M>) mature();
  }

 private:
  struct Mover {
    Person person;
    double mark;
  };

  /// It has a 1 for each transition that makes a new case, by the states before and after.
  static constexpr auto new_cases = [] {
    PerState<M, PerState<M, std::uint8_t>> table{};
    for (std::size_t from = 0; from < table.size(); ++from) {
      for (std::size_t to = 0; to < table.size(); ++to) table[from][to] = is_new_case<M>(from, to);
    }
    return table;
  }();

  /// Returns 1 for a new case, and otherwise 0.
  std::size_t move(const Mover& mover, const TransitionThresholds<M>& thresholds) const {
    const auto [person, mark] = mover;
    const std::uint8_t from = people.state[person];
    Thresholds ends = thresholds.ends[from];
    if (!people.exposure.empty()) {
      const double exposure = static_cast<double>(people.exposure[person]) * people.exposure_unit;
      const double h = personal_inoculation<M>(rates, thresholds.inoculation, exposure);
      ends = thresholds_of<M>(M::probabilities(rates, h), death_of<M>(rates))[from];
      if (mark >= ends[2]) return 0;
    }
    if (is_mortal<M> && mark >= ends[1]) {
      people.change(person, 0);
      if (!people.born.empty()) people.born[person] = day + 1;
      if (!people.protected_until.empty()) people.protected_until[person] = 0;
      return 0;
    }
    if (people.is_protected(person, day)) return 0;
    const std::uint8_t to = destinations<M>[from][mark < ends[0] ? 0 : 1];
    people.change(person, to);
    if constexpr (incubates<M>) {
      if (has_role<M>(to, Role::incubating)) {
        people.matures_on[person] = day + incubation;
        people.maturing_on(day + incubation).push_back(person);
      }
    }
    return new_cases[from][to];
  }

  void mature() const {
    std::vector<Person>& due = people.maturing_on(day);
    for (const Person person : due) {
      const State& state = M::states[people.state[person]];
      if (state.role != Role::incubating || people.matures_on[person] != day) continue;
      people.change(person, state.matured);
      on_case(person);
    }
    due.clear();
  }
};

}  // namespace fadeout

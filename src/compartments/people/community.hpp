// The people of the individual kernels, as arrays with one entry per person.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "compartments/plan.hpp"
#include "random/simd.hpp"
#include "simulation/programme_outcomes.hpp"

namespace fadeout {

using Person = std::uint32_t;

/// A trait's vector is empty unless the plan needs it. A newborn takes the place of the person who
/// died, and with it their exposure and their attitude to treatment.
template <CompartmentModel M>
struct Community {
  /// The unit of `exposure`. Whole numbers let the infectious share return to exactly 0.
  static constexpr double exposure_unit = 0x1p-20;

  std::vector<std::uint8_t> state;
  PerState<M, std::int32_t> counts{};

  std::vector<std::int32_t> matures_on;  ///< the last day of a person's incubation
  std::vector<std::vector<Person>>
      maturing;  ///< people by `matures_on`, as a ring; may list the dead and cured
  std::vector<std::int32_t> protected_until;  ///< the first day on which they can be infected again
  std::vector<std::int32_t> born;
  std::vector<double> willingness;
  std::vector<double> habit;  ///< the uniform that a person's correlated rounds share
  std::vector<std::int64_t> exposure;
  std::int64_t all_exposure = 0;
  std::int64_t infectious_exposure = 0;
  double max_exposure = 1;

  /// These follow imported cases for as long as they are infectious, and are kept by the plain
  /// kernel alone.
  std::vector<Origin> origin;
  std::int64_t imported_weight = 0;
  std::int64_t outside_weight = 0;  ///< the part of that from outside the region

  /// Returns a person's part in infecting mosquitoes, in the unit of `exposure`, or 1 if all are
  /// alike.
  [[nodiscard]] std::int64_t weight(Person person) const {
    return exposure.empty() ? 1 : exposure[person];
  }

  /// Starts with no imported case. Unless they are `followed`, none is ever marked.
  void clear_origins(bool followed) {
    origin.assign(followed ? size() : 0, Origin::home);
    imported_weight = outside_weight = 0;
  }

  /// Marks an infectious person as an imported case.
  void mark_imported(Person person, Origin from) {
    if (origin.empty()) return;
    origin[person] = from;
    imported_weight += weight(person);
    if (from == Origin::outside) outside_weight += weight(person);
  }

  /// Returns the part of the infectious share that is due to cases of this total weight.
  [[nodiscard]] double part_of(std::int64_t cases) const {
    if (cases == 0) return 0;
    return static_cast<double>(cases) / static_cast<double>(exposure.empty()
                                                                ? counts[infectious_state<M>]
                                                                : infectious_exposure);
  }

  [[nodiscard]] double imported_part() const { return part_of(imported_weight); }

  [[nodiscard]] Person size() const { return static_cast<Person>(state.size()); }

  [[gnu::always_inline]] void change(Person person, std::uint8_t to) {
    const std::uint8_t from = std::exchange(state[person], to);
    --counts[from];
    ++counts[to];
    if (imported_weight > 0 && origin[person] != Origin::home) {
      imported_weight -= weight(person);
      if (origin[person] == Origin::outside) outside_weight -= weight(person);
      origin[person] = Origin::home;
    }
    if (exposure.empty()) return;
    infectious_exposure +=
        exposure[person] * ((to == infectious_state<M>)-(from == infectious_state<M>));
  }

  /// Returns the share of all bites that fall on infectious people.
  [[nodiscard]] double infectious_share(double per_person) const {
    if (exposure.empty()) return counts[infectious_state<M>] * per_person;
    return static_cast<double>(infectious_exposure) / static_cast<double>(all_exposure);
  }

  [[nodiscard]] bool is_protected(Person person, int day) const {
    return !protected_until.empty() && day < protected_until[person];
  }

  [[nodiscard]] bool is_susceptible(Person person, int day) const {
    return has_role<M>(state[person], Role::negative) && !is_protected(person, day);
  }

  /// Returns a person's age in days. Without births and deaths people keep their age, so that the
  /// ages stay stationary.
  [[nodiscard]] int age(Person person, int day) const {
    return (is_mortal<M> ? day : 0) - born[person];
  }

  /// Returns the members of an age group, by state.
  [[nodiscard]] PerState<M, std::int32_t> aged(const AgeGroup& group, int day) const {
    const auto from = static_cast<int>(std::lround(group.from * days_per_year));
    const auto to = static_cast<int>(std::lround(group.to * days_per_year));
    PerState<M, std::int32_t> members{};
    vectorised([&] {
      unrolled<M::states.size()>([&](auto wanted) {
        std::int32_t count = 0;
        for (std::size_t person = 0; person < state.size(); ++person) {
          const int age = day - born[person];
          count += (age >= from) & (age < to) & (state[person] == wanted);
        }
        members[wanted] = count;
      });
    });
    return members;
  }

  std::vector<Person>& maturing_on(int day) {
    return maturing[static_cast<std::size_t>(day) & (maturing.size() - 1)];
  }
};

}  // namespace fadeout

// What a model must say about one person, so that the individual, binomial and deterministic
// kernels can all run it.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstdint>

#include "random/stable_math.hpp"

namespace fadeout {

enum class Role : std::uint8_t {
  negative,    ///< can be infected
  incubating,  ///< leaves after a fixed number of days
  infectious,  ///< an overt case that infects mosquitoes
  positive,    ///< an overt case that does not
};

inline constexpr std::size_t role_count = 4;

struct State {
  Role role;
  std::uint8_t cured;        ///< the negative state that treatment leads to
  std::uint8_t matured = 0;  ///< the state that incubation leads to
};

/// A move from one state to another, with a daily chance. The transitions out of a state compete
/// with each other and with death. A state has at most two, and they are adjacent in the model's
/// list.
struct Transition {
  std::uint8_t from;
  std::uint8_t to;
};

/// A model has states, of which the first is the newborn's, and transitions. The community acts on
/// a person through one number, the inoculation rate h, which follows from the infectious share x
/// of some days before. Each probability must be monotonic in h. With unequal exposure, the event
/// kernel assumes more: see events/transition_limits.hpp.
template <class M>
concept CompartmentModel = requires(const typename M::Rates& rates, double x, double h) {
  { M::states[0] } -> std::convertible_to<State>;
  { M::transitions[0] } -> std::convertible_to<Transition>;
  { M::step_days } -> std::convertible_to<int>;  // transitions happen on a step's last day
  { M::inoculation(rates, x) } -> std::same_as<double>;
  { M::ceiling(rates) } -> std::same_as<double>;  // the h of a person who is bitten without end
  { M::probabilities(rates, h) } -> std::same_as<std::array<double, M::transitions.size()>>;
};

/// A model's transmission can drift if it can scale its mosquitoes by a factor.
template <class M>
concept ScalableModel = CompartmentModel<M> && requires(typename M::Rates rates) {
  { M::with_density(rates, 1.0) } -> std::same_as<typename M::Rates>;
};

/// Returns the inoculation rate with such a factor. Only drift can take it above 1.
template <CompartmentModel M>
double scaled_inoculation(typename M::Rates rates, double x, [[maybe_unused]] double factor) {
  if constexpr (ScalableModel<M>) rates = M::with_density(rates, factor);
  const double h = M::inoculation(rates, x);
  return h < 1 ? h : 1;
}

/// A daily model can also run in linked places, if it says whether vector control acts on today's
/// inoculations or on those of one delay later.
template <class M>
concept LinkableModel = ScalableModel<M> && M::step_days == 1 && requires {
  { M::is_control_delayed } -> std::convertible_to<bool>;
};

template <CompartmentModel M>
using Probabilities = std::array<double, M::transitions.size()>;

template <CompartmentModel M, class T>
using PerState = std::array<T, M::states.size()>;

/// A model has births and deaths if its rates have a `death`.
template <CompartmentModel M>
inline constexpr bool is_mortal = requires(typename M::Rates rates) {
  rates.death;
};

/// A model may declare `series` of its own. It then computes them, in that order, in a function
/// template `observe(day)`, which receives a DayState.
template <CompartmentModel M>
inline constexpr bool has_own_series = requires {
  M::series;
};

template <CompartmentModel M>
constexpr double death_of([[maybe_unused]] const typename M::Rates& rates) {
  if constexpr (is_mortal<M>) return rates.death;
  return 0;
}

template <CompartmentModel M>
constexpr bool has_role(std::size_t state, Role role) {
  return M::states[state].role == role;
}

template <CompartmentModel M>
constexpr bool is_overt(std::size_t state) {
  return has_role<M>(state, Role::infectious) || has_role<M>(state, Role::positive);
}

/// A new case is a person who turns overt, by a transition or at the end of incubation. Every
/// kernel counts by this definition. An imported case is not counted.
template <CompartmentModel M>
constexpr bool is_new_case(std::size_t from, std::size_t to) {
  return !is_overt<M>(from) && is_overt<M>(to);
}

template <CompartmentModel M>
constexpr bool is_second_transition(std::size_t transition) {
  return transition > 0 && M::transitions[transition - 1].from == M::transitions[transition].from;
}

/// Returns how many of the states before `state` have the role.
template <CompartmentModel M>
constexpr std::size_t rank_of(Role role, std::size_t state = M::states.size()) {
  std::size_t rank = 0;
  for (std::size_t other = 0; other < state; ++other) rank += has_role<M>(other, role) ? 1U : 0U;
  return rank;
}

template <CompartmentModel M>
inline constexpr bool incubates = rank_of<M>(Role::incubating) > 0;

/// The one infectious state. Initial and imported cases are in it.
template <CompartmentModel M>
inline constexpr auto infectious_state = static_cast<std::uint8_t>(
    std::ranges::find(M::states, Role::infectious, &State::role) - M::states.begin());

template <CompartmentModel M>
constexpr bool is_step_day(int day) {
  return M::step_days == 1 || (day + 1) % M::step_days == 0;
}

/// Returns the logarithm of the chance that an average person escapes the bites of a day. It is in
/// proportion to exposure. The tiny addend avoids 0 / 0 without a branch.
template <CompartmentModel M>
double log_escape(const typename M::Rates& rates, double h) {
  return stable::log1p(-std::min(h / (M::ceiling(rates) + 0x1p-1000), 1.0));
}

template <CompartmentModel M>
double inoculation_of_escape(const typename M::Rates& rates, double log_escape) {
  return M::ceiling(rates) * (0 - stable::expm1(log_escape));
}

/// Returns the inoculation rate of a person with `exposure` times the average number of bites. They
/// escape infection as that many average people would.
template <CompartmentModel M>
double personal_inoculation(const typename M::Rates& rates, double h, double exposure) {
  if (exposure == 1 || h == 0) return h;
  return inoculation_of_escape<M>(rates, exposure * log_escape<M>(rates, h));
}

/// Calls f(std::integral_constant<std::size_t, i>) for i below N, so that a model's tables are read
/// at compile time.
template <std::size_t N, class F>
constexpr void unrolled(F&& f) {
  [&]<std::size_t... I>(std::index_sequence<I...>) {
    (f(std::integral_constant<std::size_t, I>{}), ...);
  }
  (std::make_index_sequence<N>{});
}

template <CompartmentModel M, class T>
double found_positive(const PerState<M, double>& detection, const PerState<M, T>& people) {
  double found = 0;
  unrolled<M::states.size()>([&](auto state) {
    if constexpr (is_overt<M>(state)) found += detection[state] * people[state];
  });
  return found;
}

/// Returns has_role(state, Role::negative) without a table look-up, so that a loop over people
/// vectorises.
template <CompartmentModel M, class Number>
constexpr bool is_negative(Number state) {
  bool found = false;
  unrolled<M::states.size()>([&](auto other) {
    if constexpr (has_role<M>(other, Role::negative)) found |= state == other;
  });
  return found;
}

}  // namespace fadeout

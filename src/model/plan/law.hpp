// What a model must say about one person for all three kernels to run it.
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

struct State {
  Role role;
  std::uint8_t cured;        ///< the negative state that treatment leads to
  std::uint8_t matured = 0;  ///< the state that incubation leads to
};

/// A way out of a state, with a daily chance. The exits of a state compete with each other and with
/// death. A state has at most two, and they stand together in the law's list.
struct Exit {
  std::uint8_t from;
  std::uint8_t to;
};

/// A law has states, of which the first is the newborn's, and exits. The community acts on a person
/// through one number, the inoculation rate h, which follows from the infectious share x of some
/// days before. Each chance must rise or fall steadily with h.
template <class L>
concept Law = requires(const typename L::Rates& rates, double x, double h) {
  { L::states[0] } -> std::convertible_to<State>;
  { L::exits[0] } -> std::convertible_to<Exit>;
  { L::step_days } -> std::convertible_to<int>;  // transitions happen on a step's last day
  { L::inoculation(rates, x) } -> std::same_as<double>;
  { L::ceiling(rates) } -> std::same_as<double>;  // the h of a person who is bitten without end
  { L::chances(rates, h) } -> std::same_as<std::array<double, L::exits.size()>>;
};

template <Law L>
using Chances = std::array<double, L::exits.size()>;

template <Law L, class T>
using PerState = std::array<T, L::states.size()>;

/// A law has births and deaths if its rates have a `death`.
template <Law L>
inline constexpr bool is_mortal = requires(typename L::Rates rates) {
  rates.death;
};

template <Law L>
constexpr double death_of([[maybe_unused]] const typename L::Rates& rates) {
  if constexpr (is_mortal<L>) return rates.death;
  return 0;
}

template <Law L>
constexpr bool has_role(std::size_t state, Role role) {
  return L::states[state].role == role;
}

template <Law L>
constexpr bool is_overt(std::size_t state) {
  return has_role<L>(state, Role::infectious) || has_role<L>(state, Role::positive);
}

template <Law L>
constexpr bool is_second_exit(std::size_t exit) {
  return exit > 0 && L::exits[exit - 1].from == L::exits[exit].from;
}

/// How many of the states before `state` have the role.
template <Law L>
constexpr std::size_t rank_of(Role role, std::size_t state = L::states.size()) {
  std::size_t rank = 0;
  for (std::size_t other = 0; other < state; ++other) rank += has_role<L>(other, role) ? 1U : 0U;
  return rank;
}

template <Law L>
inline constexpr bool incubates = rank_of<L>(Role::incubating) > 0;

/// The one infectious state. Initial and imported cases are in it.
template <Law L>
inline constexpr auto infectious_state = static_cast<std::uint8_t>(
    std::ranges::find(L::states, Role::infectious, &State::role) - L::states.begin());

template <Law L>
constexpr bool is_step_day(int day) {
  return L::step_days == 1 || (day + 1) % L::step_days == 0;
}

/// The logarithm of the chance that an average person escapes the bites of a day. It is in
/// proportion to exposure. The tiny addend avoids 0 / 0 without a branch.
template <Law L>
double log_escape(const typename L::Rates& rates, double h) {
  return stable::log1p(-std::min(h / (L::ceiling(rates) + 0x1p-1000), 1.0));
}

template <Law L>
double inoculation_of_escape(const typename L::Rates& rates, double log_escape) {
  return L::ceiling(rates) * (0 - stable::expm1(log_escape));
}

/// The inoculation rate of a person with `exposure` times the average number of bites. They escape
/// infection as that many average people would.
template <Law L>
double personal_inoculation(const typename L::Rates& rates, double h, double exposure) {
  if (exposure == 1 || h == 0) return h;
  return inoculation_of_escape<L>(rates, exposure * log_escape<L>(rates, h));
}

/// Calls f(std::integral_constant<std::size_t, i>) for i below N, so that a law's tables are read
/// at compile time.
template <std::size_t N, class F>
constexpr void unrolled(F&& f) {
  [&]<std::size_t... I>(std::index_sequence<I...>) {
    (f(std::integral_constant<std::size_t, I>{}), ...);
  }
  (std::make_index_sequence<N>{});
}

/// has_role(state, Role::negative) without a look-up, so that a loop over people vectorises.
template <Law L, class Number>
constexpr bool is_negative(Number state) {
  bool found = false;
  unrolled<L::states.size()>([&](auto other) {
    if constexpr (has_role<L>(other, Role::negative)) found |= state == other;
  });
  return found;
}

}  // namespace fadeout

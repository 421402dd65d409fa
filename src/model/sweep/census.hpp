// The people in each state, packed so that a move, or a day's moves, is one addition.
#pragma once

#include "model/kernel/odds.hpp"

namespace fadeout {

/// Two 32-bit counts to a word. State 0 holds whoever is in no other, so its place counts new cases
/// instead, modulo 2^32. A Census can also be a change: its borrows cancel in the sum.
template <Law L>
class Census {
 public:
  static constexpr Census of(std::size_t state, std::int64_t people = 1) {
    return state == 0 ? Census{} : at(state, people);
  }

  static constexpr Census of_move(std::size_t from, std::size_t to) {
    Census change = of(from, -1);
    change += of(to);
    change += at(0, !is_overt<L>(from) && is_overt<L>(to) ? 1 : 0);
    return change;
  }

  constexpr Census& operator+=(const Census& other) {
    const auto more = other.words_;
    for (std::size_t i = 0; i < words_.size(); ++i) words_[i] += more[i];
    return *this;
  }

  constexpr Census& operator-=(const Census& other) {
    for (std::size_t i = 0; i < words_.size(); ++i) words_[i] -= other.words_[i];
    return *this;
  }

  /// For states other than 0.
  [[nodiscard]] std::int32_t in(std::size_t state) const {
    return static_cast<std::int32_t>(words_[state / 2] >> shift(state));
  }

  [[nodiscard]] std::uint32_t new_cases() const { return static_cast<std::uint32_t>(in(0)); }

  [[nodiscard]] PerState<L, std::int32_t> people(std::int32_t population) const {
    PerState<L, std::int32_t> people{population};
    unrolled<L::states.size() - 1>([&](auto i) { people[0] -= people[i + 1] = in(i + 1); });
    return people;
  }

 private:
  static constexpr std::size_t shift(std::size_t place) { return place % 2 == 0 ? 32 : 0; }

  static constexpr Census at(std::size_t place, std::int64_t count) {
    Census census;
    census.words_[place / 2] = static_cast<std::uint64_t>(count) << shift(place);
    return census;
  }

  std::array<std::uint64_t, (L::states.size() + 1) / 2> words_{};
};

/// How many of a state's Ends can differ. A mark's fate is the number of those that it is not below,
/// so this is also the fate of staying put.
template <Law L>
inline constexpr std::size_t stay = is_mortal<L> || L::exits.size() > L::states.size() ? 3 : 1;

/// What follows from each fate of each state, at index state * (stay + 1) + fate.
template <Law L>
struct Moves {
  static constexpr std::size_t count = L::states.size() * (stay<L> + 1);

  std::array<Census<L>, count> now{};
  std::array<Census<L>, count> after_incubation{};
  std::array<std::uint8_t, count> to{};
  PerState<L, std::uint8_t> matured{};  ///< the state itself, unless it is an incubating one
};

template <Law L>
inline constexpr auto moves = [] {
  Moves<L> table;
  std::size_t move = 0;
  for (std::uint8_t from = 0; from < L::states.size(); ++from) {
    table.matured[from] = has_role<L>(from, Role::incubating) ? L::states[from].matured : from;
    for (std::size_t fate = 0; fate <= stay<L>; ++fate, ++move) {
      const std::uint8_t to = table.to[move] = fate == stay<L> ? from : fates<L>[from][fate];
      table.now[move] = Census<L>::of_move(from, to);
      if (to != from && has_role<L>(to, Role::incubating)) {
        table.after_incubation[move] = Census<L>::of_move(to, L::states[to].matured);
      }
    }
  }
  return table;
}();

}  // namespace fadeout

// The people in each state, packed so that a move, or a day's moves, is one addition.
#pragma once

#include <bit>
#include <cstring>

#include "compartments/people/thresholds.hpp"

namespace fadeout {

/// Two 32-bit counts share a word. The count of state 0 follows from the others, so its place
/// counts new cases instead, modulo 2^32. A value can also be a change of counts. A negative change
/// borrows from the other half of its word, but the borrow cancels when the change is added to the
/// counts.
template <CompartmentModel M>
class PackedCounts {
 public:
  static constexpr PackedCounts of(std::size_t state, std::int64_t people = 1) {
    return state == 0 ? PackedCounts{} : at(state, people);
  }

  static constexpr PackedCounts of_new_cases(std::int64_t cases) { return at(0, cases); }

  /// Returns the change when one person moves, including a new case if the move makes them overt.
  static constexpr PackedCounts of_move(std::size_t from, std::size_t to) {
    PackedCounts change = of(from, -1);
    change += of(to);
    change += of_new_cases(is_new_case<M>(from, to) ? 1 : 0);
    return change;
  }

  constexpr PackedCounts operator*(std::uint64_t times) const {
    PackedCounts product;
    unrolled<word_count>([&](auto i) { product.words_[i] = words_[i] * times; });
    return product;
  }

  constexpr PackedCounts& operator+=(const PackedCounts& other) {
    unrolled<word_count>([&](auto i) { words_[i] += other.words_[i]; });
    return *this;
  }

  /// Adds like operator+=, but as one vector operation, which is faster if both values are in
  /// memory.
  void add_whole(const PackedCounts& other) {
    using Words [[gnu::vector_size(8 * word_count)]] = std::uint64_t;
    Words own;
    Words more;
    std::memcpy(&own, words_.data(), sizeof(own));
    std::memcpy(&more, other.words_.data(), sizeof(more));
    own += more;
    std::memcpy(words_.data(), &own, sizeof(own));
  }

  constexpr PackedCounts& operator-=(const PackedCounts& other) {
    unrolled<word_count>([&](auto i) { words_[i] -= other.words_[i]; });
    return *this;
  }

  /// Returns the number of people in a state, which must not be state 0.
  [[nodiscard]] std::int32_t in(std::size_t state) const {
    return static_cast<std::int32_t>(words_[state / 2] >> shift(state));
  }

  [[nodiscard]] std::uint32_t new_cases() const { return static_cast<std::uint32_t>(in(0)); }

  [[nodiscard]] PerState<M, std::int32_t> people(std::int32_t population) const {
    PerState<M, std::int32_t> people{population};
    unrolled<M::states.size() - 1>([&](auto i) { people[0] -= people[i + 1] = in(i + 1); });
    return people;
  }

 private:
  static constexpr std::size_t word_count = std::bit_ceil((M::states.size() + 1) / 2);

  static constexpr std::size_t shift(std::size_t place) { return place % 2 == 0 ? 32 : 0; }

  static constexpr PackedCounts at(std::size_t place, std::int64_t count) {
    PackedCounts counts;
    counts.words_[place / 2] = static_cast<std::uint64_t>(count) << shift(place);
    return counts;
  }

  alignas(8 * word_count) std::array<std::uint64_t, word_count> words_{};
};

/// These two tables give the state that each state leads to by its first transition, and by the end
/// of incubation. A state that has no such move leads to itself.
template <CompartmentModel M>
inline constexpr auto first_transition = [] {
  std::array<std::uint8_t, 8> to{0, 1, 2, 3, 4, 5, 6, 7};
  for (const Transition& transition : M::transitions)
    to.at(transition.from) = destinations<M>[transition.from][0];
  return to;
}();

template <CompartmentModel M>
inline constexpr auto matured = [] {
  PerState<M, std::uint8_t> to{};
  for (std::uint8_t own = 0; const State& state : M::states) {
    to[own] = state.role == Role::incubating ? state.matured : own;
    ++own;
  }
  return to;
}();

/// Returns the change in counts when incubation in `state` ends. It is zero if `state` is not
/// incubating.
template <CompartmentModel M>
constexpr PackedCounts<M> end_of_incubation(std::size_t state) {
  return PackedCounts<M>::of_move(state, matured<M>[state]);
}

}  // namespace fadeout

// Simulates long sequences of unlikely trials without drawing a random number for each.
//
// Suppose that every trial has probability at most q, the bound. Make each trial a candidate with
// probability q, and give each candidate a mark: a random number that is uniform on [0, q). A
// candidate succeeds if its mark is below the trial's own probability. The number of trials between
// candidates is geometric, so they can be skipped. This method, called thinning, gives exactly the
// same distribution as one draw per trial.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "random/lane_words.hpp"
#include "random/stable_math.hpp"
#include "random/stream.hpp"

namespace fadeout {

/// The probability that a trial is a candidate, with the factor that turns an exponential variate
/// into the geometric gap between candidates.
struct Bound {
  double chance;
  double spacing;  ///< 1 / -log(1 - chance)

  /// Returns a bound of at least `probability` from a table. From 2^-40 up, it exceeds
  /// `probability` by at most one part in 32.
  static const Bound& above(double probability);

  /// Returns the bound that equals `probability`. If that is tiny, gap() can overflow.
  static constexpr Bound exactly(double probability) {
    return {probability, probability < 1 ? -1 / stable::log1p(-probability) : 0};
  }

  /// Returns the number of trials before the next candidate, given an exponential variate.
  [[nodiscard]] std::uint64_t gap(double exponential) const {
    return static_cast<std::uint64_t>(static_cast<std::int64_t>(exponential * spacing));
  }
};

class TrialStream {
 public:
  static constexpr std::size_t pool = 128;

  void seed(const StreamKey& key, Purpose purpose);

  /// Calls visit(trial, mark) for every candidate among trials 0 to `count` - 1, in order.
  template <class Visit>
  void for_each_candidate(std::uint64_t count, Bound bound, Visit visit) {
    // The gap that passes the end is dropped, which is sound because gaps have no memory.
    std::uint64_t trial = 0;
    for (std::size_t at = next_;; at = 0) {
      for (; at < pool; ++at, ++trial) {
        trial += bound.gap(waits_[at]);
        if (trial >= count) {
          next_ = at + 1;
          return;
        }
        visit(trial, marks_[at] * bound.chance);
      }
      refill();
    }
  }

  /// Calls visit(row, column, mark) for every candidate in a grid of trials, row by row. The grid
  /// must have fewer than 2^31 trials.
  template <class Visit>
  void for_each_candidate(std::uint64_t rows, std::uint64_t columns, Bound bound,
                          const Visit& visit) {
    // Both loops meet the same candidates. The first pays a multiplication for each, and the second
    // a mispredicted branch for each row.
    if (static_cast<double>(columns) * bound.chance < 8) {
      const std::uint64_t reciprocal = (std::uint64_t{1} << 63) / columns + 1;
      // Two short loops overlap their iterations better than one long one.
      std::array<std::array<std::uint32_t, 2>, pool> places;
      for (std::uint64_t trial = 0;; refill(), next_ = 0) {
        const std::size_t first = next_;
        std::size_t at = first;
        for (; at < pool && (trial += bound.gap(waits_[at])) < rows * columns; ++at, ++trial) {
          const auto row =
              static_cast<std::uint64_t>((__uint128_t{trial + trial} * reciprocal) >> 64);
          places[at] = {static_cast<std::uint32_t>(row),
                        static_cast<std::uint32_t>(trial - row * columns)};
        }
        for (std::size_t i = first; i < at; ++i)
          visit(places[i][0], places[i][1], marks_[i] * bound.chance);
        next_ = at + 1;
        if (at < pool) break;
      }
      return;
    }
    std::uint64_t row = 0;
    std::uint64_t column = 0;
    for (std::size_t at = next_;; at = 0) {
      for (; at < pool; ++at, ++column) {
        for (column += bound.gap(waits_[at]); column >= columns; column -= columns) [[unlikely]] {
            if (++row < rows) continue;
            next_ = at + 1;
            return;
          }
        visit(row, column, marks_[at] * bound.chance);
      }
      refill();
    }
  }

  /// Clears the lowest bit of each flag with the given probability, and returns how many of those
  /// bits were set.
  std::size_t clear_each(std::span<std::uint8_t> flags, double probability);

 private:
  void refill();

  InterleavedState state_{};
  alignas(64) std::array<double, pool> waits_{};  // exponential
  alignas(64) std::array<double, pool> marks_{};  // uniform on [0, 1)
  std::size_t next_ = pool;
};

}  // namespace fadeout

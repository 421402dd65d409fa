// Computes the thresholds of every state in one vector loop. Each column is a day of a window, or a
// person in a batch.
#pragma once

#include <bit>

#include "compartments/people/thresholds.hpp"
#include "random/simd.hpp"

namespace fadeout {

/// The bits of a double that is not negative, which sort in the same order as its value. As
/// integers they compare in fewer instructions, and their maximum vectorises.
using Ordered = std::int64_t;

/// The most days in a window.
inline constexpr std::size_t longest_window = 64;

/// Rounds `count` up to whole vectors of doubles, so that a vector loop needs no remainder.
inline std::size_t padded_days(std::size_t count) {
  return active_simd() == Simd::avx512 ? (count + 7) / 8 * 8 : (count + 3) / 4 * 4;
}

/// Computes the inoculation rates of some days from rates_of(day) and the lagged infectious shares.
/// Both inputs and `out` are accessed up to padded_days(days).
template <CompartmentModel M, class RatesOf>
void find_inoculation(RatesOf rates_of, const double* lagged, std::size_t days, double* out) {
  const std::size_t padded = padded_days(days);
#pragma GCC ivdep
  for (std::size_t day = 0; day < padded; ++day) {
    out[day] = M::inoculation(rates_of(day), lagged[day]);
  }
}

template <CompartmentModel M>
class WindowThresholds {
 public:
  /// This is true if the model has deaths, or a state with a second transition.
  static constexpr bool has_other_transitions =
      is_mortal<M> ||
      std::ranges::adjacent_find(M::transitions, {}, &Transition::from) != M::transitions.end();

  /// Fills `count` columns from their rates and inoculation rates, which are read up to
  /// padded_days().
  template <class RatesOf>
  void fill(RatesOf rates_of, const double* inoculation, std::size_t count) {
    padded_ = padded_days(count);
    const std::size_t padded = padded_;
    const Ordered* known = &masks[longest_window - count];
#pragma GCC ivdep
    for (std::size_t i = 0; i < padded; ++i) {
      const PerState<M, Thresholds> ends =
          thresholds_of<M>(M::probabilities(rates_of(i), inoculation[i]), death_of<M>(rates_of(i)));
      unrolled<M::states.size()>([&](auto state) {
        unrolled<distinct_ends>([&](auto which) {
          ends_[which][state][i] = std::bit_cast<Ordered>(ends[state][which]) & known[i];
        });
      });
    }
  }

  /// Returns each state's greatest chance of being left, over the columns.
  [[nodiscard]] PerState<M, double> limits() const {
    PerState<M, Ordered> most{};
    for (std::size_t i = 0; i < padded_; ++i) {
      unrolled<M::states.size()>(
          [&](auto state) { most[state] = std::max(most[state], ends_.back()[state][i]); });
    }
    return std::bit_cast<PerState<M, double>>(most);
  }

  /// Returns element `which` of a state's Thresholds in a column. It is 0 if `state` is a number up
  /// to 15 that is not one of the model's states.
  [[nodiscard]] Ordered threshold(std::size_t which, std::size_t state, std::size_t column) const {
    return ends_[which][state][column];
  }

 private:
  static constexpr std::size_t distinct_ends = has_other_transitions ? 3 : 1;

  // An extra cache line keeps the states of one day out of a single cache set.
  using Columns = std::array<Ordered, longest_window + 8>;

  /// These masks clear the padding columns, and in the other columns the sign of a negative zero. A
  /// test of the column's number would make the compiler cut the vector loop in two.
  static constexpr Columns masks = [] {
    Columns all{};
    std::fill_n(all.begin(), longest_window, std::numeric_limits<Ordered>::max());
    return all;
  }();

  alignas(64) std::array<std::array<Columns, 16>, distinct_ends> ends_{};
  std::size_t padded_ = 0;
};

}  // namespace fadeout

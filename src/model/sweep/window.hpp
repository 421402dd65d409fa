// The chances of every state on a run of days, from one vector loop.
#pragma once

#include <bit>

#include "model/kernel/odds.hpp"

namespace fadeout {

/// Doubles that are not negative order as their bits do. As integers they compare in fewer
/// instructions, and their maximum vectorises.
using Ordered = std::int64_t;

template <Law L>
class Window {
 public:
  static constexpr std::size_t longest = 64;

  /// Whether anyone leaves a state but by its first exit.
  static constexpr bool has_other_fates =
      is_mortal<L> || std::ranges::adjacent_find(L::exits, {}, &Exit::from) != L::exits.end();

  /// `lagged` is the infectious share behind each day. Both arrays may be read 7 days past the end.
  void open(const typename L::Rates* rates, const double* lagged, std::size_t days) {
    const std::size_t padded = (days + 7) / 8 * 8;
#pragma GCC ivdep
    for (std::size_t day = 0; day < padded; ++day) {
      const double h = L::inoculation(rates[day], lagged[day]);
      const PerState<L, Ends> ends = ends_of<L>(L::chances(rates[day], h), death_of<L>(rates[day]));
      // Also drops the sign of a negative zero.
      const Ordered known = day < days ? std::numeric_limits<Ordered>::max() : 0;
      unrolled<L::states.size()>([&](auto state) {
        unrolled<distinct_ends>(
            [&](auto i) { ends_[i][state][day] = std::bit_cast<Ordered>(ends[state][i]) & known; });
      });
    }
    PerState<L, Ordered> most{};
    for (std::size_t day = 0; day < padded; ++day) {
      unrolled<L::states.size()>(
          [&](auto state) { most[state] = std::max(most[state], ends_.back()[state][day]); });
    }
    limits_ = std::bit_cast<PerState<L, double>>(most);
  }

  /// Each state's greatest daily chance of being left.
  [[nodiscard]] const PerState<L, double>& limits() const { return limits_; }

  /// One of the state's Ends. They are 0 for any number up to 15 that is no state.
  [[nodiscard]] Ordered end(std::size_t which, std::size_t state, std::size_t day) const {
    return ends_[which][state][day];
  }

 private:
  static constexpr std::size_t distinct_ends = has_other_fates ? 3 : 1;

  // The odd cache line keeps the states of one day out of a single cache set.
  using Days = std::array<Ordered, longest + 8>;

  alignas(64) std::array<std::array<Days, 16>, distinct_ends> ends_{};
  PerState<L, double> limits_{};
};

}  // namespace fadeout

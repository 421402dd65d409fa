// The chances of every state on a run of days, from one vector loop.
#pragma once

#include <bit>

#include "model/sweep/census.hpp"

namespace fadeout {

template <Law L>
class Window {
 public:
  static constexpr int longest = 64;

  /// `lagged` is the infectious share behind each day. Both arrays may be read 7 days past the end.
  void open(const typename L::Rates* rates, const double* lagged, std::size_t days) {
    // Doubles that are not negative order as their bits do, and a maximum of integers vectorises.
    PerState<L, std::int64_t> most{};
    const std::size_t padded = (days + 7) / 8 * 8;
#pragma GCC ivdep
    for (std::size_t day = 0; day < padded; ++day) {
      const double h = L::inoculation(rates[day], lagged[day]);
      const PerState<L, Ends> ends = ends_of<L>(L::chances(rates[day], h), death_of<L>(rates[day]));
      unrolled<L::states.size()>([&](auto state) {
        unrolled<stay<L>>([&](auto end) { ends_[end][state][day] = ends[state][end]; });
        const auto bits = std::bit_cast<std::int64_t>(ends[state][stay<L> - 1]);
        const std::int64_t counted = day < days ? bits : 0;
        most[state] = counted > most[state] ? counted : most[state];
      });
    }
    limits_ = std::bit_cast<PerState<L, double>>(most);
  }

  /// Each state's greatest daily chance of being left.
  [[nodiscard]] const PerState<L, double>& limits() const { return limits_; }

  [[nodiscard]] std::size_t fate(std::size_t state, std::size_t day, double mark) const {
    std::size_t fate = 0;
    unrolled<stay<L>>([&](auto end) { fate += mark >= ends_[end][state][day] ? 1U : 0U; });
    return fate;
  }

 private:
  alignas(64) std::array<PerState<L, std::array<double, longest>>, stay<L>> ends_{};
  PerState<L, double> limits_{};
};

}  // namespace fadeout

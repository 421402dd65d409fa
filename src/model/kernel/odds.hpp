// A day's chances, laid out for deciding a person's fate with one mark.
#pragma once

#include <array>
#include <vector>

#include "model/plan/law.hpp"
#include "random/trials.hpp"

namespace fadeout {

/// A mark below ends[0] takes the first exit, one below ends[1] the second, and one below ends[2]
/// is a death.
using Ends = std::array<double, 3>;

/// The state that each of those leads to.
template <Law L>
inline constexpr auto fates = [] {
  PerState<L, std::array<std::uint8_t, 3>> table{};
  for (std::size_t e = 0; e < L::exits.size(); ++e) {
    table[L::exits[e].from][is_second_exit<L>(e) ? 1 : 0] = L::exits[e].to;
  }
  return table;
}();

template <Law L>
PerState<L, Ends> ends_of(const Chances<L>& chance, double death) {
  PerState<L, Ends> ends{};
  unrolled<L::exits.size()>([&](auto e) {
    constexpr std::size_t from = L::exits[e].from;
    if constexpr (!is_second_exit<L>(e)) ends[from][0] = chance[e];
    ends[from][1] += chance[e];
  });
  unrolled<L::states.size()>([&](auto state) { ends[state][2] = ends[state][1] + death; });
  return ends;
}

template <Law L>
struct Odds {
  double inoculation;
  PerState<L, Ends> ends;     ///< of a person of average exposure
  PerState<L, double> limit;  ///< no one in the state has ends[2] above this
  Bound bound;                ///< on all limits

  /// `most_exposure` is 1 if all are exposed alike.
  static Odds of(const typename L::Rates& rates, double x, double most_exposure, bool alike) {
    const double h = L::inoculation(rates, x);
    Chances<L> chance = L::chances(rates, h);
    Odds odds{h, ends_of<L>(chance, death_of<L>(rates)), {}, {}};
    if (!alike) {
      // Each chance is monotonic in h, so it is greatest for the least or the most exposed.
      chance = L::chances(rates, personal_inoculation<L>(rates, h, most_exposure));
      const Chances<L> unbitten = L::chances(rates, 0);
      for (std::size_t e = 0; e < chance.size(); ++e) chance[e] = std::max(chance[e], unbitten[e]);
    }
    const PerState<L, Ends> widest = ends_of<L>(chance, death_of<L>(rates));
    std::ranges::transform(widest, odds.limit.begin(), [](const Ends& own) { return own[2]; });
    odds.bound = Bound::above(std::ranges::max(odds.limit));
    return odds;
  }
};

/// Within a season the odds depend on one integer, the infectious cases, which moves slowly.
template <Law L>
class OddsTable {
 public:
  const Odds<L>& find(const typename L::Rates& rates, double x, double population) {
    const double cases = x * population + 0.25;  // x may have been rounded down
    Entry& entry = entries_[static_cast<std::uint32_t>(cases) % entries_.size()];
    if (entry.x != x || entry.rates != rates) entry = {rates, x, Odds<L>::of(rates, x, 1, true)};
    return entry.odds;
  }

 private:
  struct Entry {
    typename L::Rates rates{};
    double x = -1;
    Odds<L> odds{};
  };

  std::array<Entry, 128> entries_;
};

}  // namespace fadeout

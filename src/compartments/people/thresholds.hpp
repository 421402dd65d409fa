// A day's probabilities as cumulative thresholds, so that one uniform random number, the mark,
// decides what happens to a person.
#pragma once

#include <array>
#include <vector>

#include "compartments/compartment_model.hpp"
#include "random/trials.hpp"

namespace fadeout {

/// A mark below element 0 takes the state's first transition. Otherwise a mark below element 1
/// takes the second, and otherwise one below element 2 means death.
using Thresholds = std::array<double, 3>;

/// For each state, the states that its first transition, its second transition and death lead to.
template <CompartmentModel M>
inline constexpr auto destinations = [] {
  PerState<M, std::array<std::uint8_t, 3>> table{};
  for (std::size_t e = 0; e < M::transitions.size(); ++e) {
    table[M::transitions[e].from][is_second_transition<M>(e) ? 1 : 0] = M::transitions[e].to;
  }
  return table;
}();

template <CompartmentModel M>
PerState<M, Thresholds> thresholds_of(const Probabilities<M>& chance, double death) {
  PerState<M, Thresholds> ends{};
  unrolled<M::transitions.size()>([&](auto e) {
    constexpr std::size_t from = M::transitions[e].from;
    if constexpr (!is_second_transition<M>(e)) ends[from][0] = chance[e];
    ends[from][1] += chance[e];
  });
  unrolled<M::states.size()>([&](auto state) { ends[state][2] = ends[state][1] + death; });
  return ends;
}

template <CompartmentModel M>
struct TransitionThresholds {
  double inoculation;
  PerState<M, Thresholds> ends;  ///< for a person of average exposure
  PerState<M, double> limit;     ///< no one in the state has ends[2] above this
  Bound bound;                   ///< at least as high as every limit

  /// Computes the thresholds for the inoculation rate `h`. If all people are exposed `alike`,
  /// `max_exposure` is 1.
  static TransitionThresholds of(const typename M::Rates& rates, double h, double max_exposure,
                                 bool alike) {
    Probabilities<M> chance = M::probabilities(rates, h);
    TransitionThresholds thresholds{h, thresholds_of<M>(chance, death_of<M>(rates)), {}, {}};
    if (!alike) {
      // Each chance is monotonic in h, so it is greatest for the least or the most exposed.
      chance = M::probabilities(rates, personal_inoculation<M>(rates, h, max_exposure));
      const Probabilities<M> unbitten = M::probabilities(rates, 0);
      for (std::size_t e = 0; e < chance.size(); ++e) chance[e] = std::max(chance[e], unbitten[e]);
    }
    const PerState<M, Thresholds> widest = thresholds_of<M>(chance, death_of<M>(rates));
    std::ranges::transform(widest, thresholds.limit.begin(),
                           [](const Thresholds& own) { return own[2]; });
    thresholds.bound = Bound::above(std::ranges::max(thresholds.limit));
    return thresholds;
  }
};

/// Remembers recent thresholds. Within a season they depend only on the number of infectious cases,
/// which changes slowly.
template <CompartmentModel M>
class ThresholdCache {
 public:
  const TransitionThresholds<M>& find(const typename M::Rates& rates, double x, double population) {
    const double cases = x * population + 0.25;  // x may have been rounded down
    Entry& entry = entries_[static_cast<std::uint32_t>(cases) % entries_.size()];
    if (entry.x != x || entry.rates != rates)
      entry = {rates, x, TransitionThresholds<M>::of(rates, M::inoculation(rates, x), 1, true)};
    return entry.thresholds;
  }

 private:
  struct Entry {
    typename M::Rates rates{};
    double x = -1;
    TransitionThresholds<M> thresholds{};
  };

  std::array<Entry, 128> entries_;
};

}  // namespace fadeout

// A day's chances, laid out for deciding a person's fate with one mark.
#pragma once

#include <array>
#include <vector>

#include "compartments/compartment_model.hpp"
#include "random/trials.hpp"

namespace fadeout {

/// A mark below ends[0] takes the first exit, one below ends[1] the second, and one below ends[2]
/// is a death.
using Thresholds = std::array<double, 3>;

/// The state that each of those leads to.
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
  PerState<M, Thresholds> ends;  ///< of a person of average exposure
  PerState<M, double> limit;     ///< no one in the state has ends[2] above this
  Bound bound;                   ///< on all limits

  /// `max_exposure` is 1 if all are exposed alike.
  static TransitionThresholds of(const typename M::Rates& rates, double x, double max_exposure,
                                 bool alike) {
    const double h = M::inoculation(rates, x);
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

/// Within a season the odds depend on one integer, the infectious cases, which moves slowly.
template <CompartmentModel M>
class ThresholdCache {
 public:
  const TransitionThresholds<M>& find(const typename M::Rates& rates, double x, double population) {
    const double cases = x * population + 0.25;  // x may have been rounded down
    Entry& entry = entries_[static_cast<std::uint32_t>(cases) % entries_.size()];
    if (entry.x != x || entry.rates != rates)
      entry = {rates, x, TransitionThresholds<M>::of(rates, x, 1, true)};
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

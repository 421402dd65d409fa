// What all runs of vivax need by days, by state and by batches, worked out once.
#pragma once

#include "individuals/tables.hpp"
#include "models/vivax/parameters.hpp"

namespace fadeout::individuals::vivax {

/// A random byte picks out those to whom something may happen on a day: it does so if it is below
/// their limit. The highest limit stands for certainty.
inline constexpr std::uint8_t certain = 255;

constexpr double chance_of_pick(std::uint8_t limit) { return limit == certain ? 1 : limit / 256.0; }

struct Tables : HumanTables {
  Tables(const Vivax& of, int max_days);

  template <class T>
  using ByState = std::array<T, state_count>;
  template <class T>
  using ByBatches = std::array<T, most_batches + 1>;

  Vivax human;
  DecayTable parasite, clinical, maternal;
  double bite_hazard;              ///< of one bite
  ByState<double> infectivity{};   ///< A treated case has their own.
  ByState<double> leaving_rate{};  ///< That of a sub-patent case is the highest that they can have.
  ByBatches<double> loss_chance{};
  /// Each covers the chance of a relapse, a move or the loss of a batch.
  ByState<ByBatches<std::uint8_t>> limits{};
};

}  // namespace fadeout::individuals::vivax

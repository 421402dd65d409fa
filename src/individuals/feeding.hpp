// What nets and spraying do to a mosquito that tries to feed, and so to her species.
#pragma once

#include <algorithm>

#include "individuals/parameters.hpp"
#include "random/stable_math.hpp"

namespace fadeout::individuals {

/// The chances that a net or a sprayed house repels a mosquito, and that she gets past it alive.
/// The defaults are those of having none.
struct Barrier {
  double repels = 0;
  double spares = 1;
};

/// `left` is the share of its insecticide that a net still has.
inline Barrier net_barrier_with(const NetEffect& net, double left) {
  const double repels = (net.repel_chance - net.old_repel_chance) * left + net.old_repel_chance;
  const double spares = 1 - repels - net.death_chance * left;
  return {repels, spares < 0 ? 0 : spares};
}

inline double insecticide_left(const NetEffect& net, double days) {
  return stable::exp(-days / net.insecticide_days);
}

inline Barrier spray_barrier(const SprayEffect& spray, double indoor_feeding_chance, double days) {
  const auto chance = [days](double logit, double slope) {
    return 1 / (1 + stable::exp(-logit - slope * days));
  };
  const double enters = 1 - chance(spray.deterrence_logit, spray.deterrence_slope);
  const double killed = chance(spray.death_logit, spray.death_slope) * enters;
  const double spares = chance(spray.feeding_logit, spray.feeding_slope) * enters;
  const double unfed = 1 - indoor_feeding_chance * spares;
  // Once the spray has faded, `unfed` is 0 only if every mosquito would feed without it.
  return {unfed > 0 ? (1 - spares) * (unfed - killed) / unfed : 0, spares};
}

/// How an attempt to feed on one person ends.
struct Attempt {
  double bites = 1;     ///< y
  double fails = 0;     ///< 1 - w: she is repelled or killed
  double repelled = 0;  ///< z
};

inline Attempt attempt_on(const Species& species, const Barrier& net, const Barrier& spray) {
  const double inside = (1 - spray.repels) * (species.bites_in_bed * net.spares +
                                              species.bites_indoors - species.bites_in_bed);
  return {1 - species.bites_indoors + inside, species.bites_indoors - inside * spray.spares,
          species.bites_in_bed * (1 - spray.repels) * net.repels +
              species.bites_indoors * spray.repels};
}

struct FeedingCycle {
  double biting_rate;  ///< a: a female's meals on people in a day
  double death_rate;   ///< mu
};

/// `fails` and `repelled` are the means of those chances over people, weighted by their exposure.
inline FeedingCycle feeding_cycle(const Species& species, double fails, double repelled) {
  const double on_people = species.human_blood_index;
  const double succeeds = 1 - on_people * fails;
  const double repeats = on_people * repelled;
  const double resting_days = 1 / species.feeding_rate - species.foraging_days;
  const double feeding_rate = 1 / (species.foraging_days / (1 - repeats) + resting_days);
  const double survives_search = stable::exp(-species.death_rate * species.foraging_days);
  const double biting_rate = feeding_rate * (1 - (1 - on_people) / succeeds);
  const double death_rate =
      feeding_rate * (species.death_rate * resting_days -
                      stable::log(survives_search * succeeds / (1 - repeats * survives_search)));
  const bool is_unhindered = (fails == 0) & (repelled == 0);
  return {is_unhindered ? species.feeding_rate * on_people : biting_rate,
          is_unhindered ? species.death_rate : death_rate};
}

}  // namespace fadeout::individuals

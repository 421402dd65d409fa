// The life cycle of one species: larvae, pupae and the total of adult females (White et al. 2011).
#pragma once

#include <optional>

#include "individuals/parameters.hpp"

namespace fadeout::individuals {

struct LifeStages {
  double early = 0;
  double late = 0;
  double pupae = 0;
  double adults = 0;
};

struct LarvalEquilibrium {
  LifeStages stages;
  double capacity;  ///< K0, the size of the larval habitat
};

/// Returns the steady state that has one adult, or nothing if the species cannot replace itself.
/// Every figure is in proportion to the adults.
std::optional<LarvalEquilibrium> larval_equilibrium(const Entomology& entomology,
                                                    double adult_death_rate);

/// Returns the stages a day later.
LifeStages after_a_day(LifeStages stages, const Entomology& entomology, double capacity,
                       double adult_death_rate);

/// Does the same for a day on which no egg survives, and the young die at a rate of 1.
LifeStages after_a_day_without_habitat(const LifeStages& stages, const Entomology& entomology,
                                       double adult_death_rate);

}  // namespace fadeout::individuals

// The life cycle of one species: larvae, pupae and the total of adult females (White et al. 2011).
#pragma once

#include <optional>
#include <span>

#include "individuals/parameters.hpp"
#include "individuals/stretch.hpp"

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

/// A population on its way through a stretch of days.
struct Breeding {
  const Entomology* entomology;
  LifeStages stages;  ///< on the morning of day `first`, and afterwards on that of day `end`
  std::size_t first;
  std::size_t end;
  ByDay capacity;
  ByDay adult_death_rate;
  std::array<double, longest_stretch + 1> pupae;  ///< on each morning
  std::array<double, longest_stretch + 1> adults;

  void set_morning(std::size_t day, const LifeStages& found) {
    pupae[day] = found.pupae;
    adults[day] = found.adults;
  }
};

inline constexpr std::size_t breeding_lanes = 8;

/// Returns whether the larvae of two populations follow the same equations.
bool breed_alike(const Entomology& one, const Entomology& other);

/// Gives the bits of after_a_day() to each of at most `breeding_lanes` populations that breed
/// alike. A step is one long chain of arithmetic, so all of them take about as long as one.
void breed_together(std::span<Breeding> populations);

}  // namespace fadeout::individuals

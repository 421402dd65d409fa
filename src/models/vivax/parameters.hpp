// The values of vivax in people, and its formulas for one person (White et al. 2018). keys.hpp
// gives the meanings.
#pragma once

#include "individuals/formulas.hpp"

namespace fadeout::individuals::vivax {

/// A person's batches must fit a byte, and the start a few megabytes.
inline constexpr int most_batches = 30;

struct Vivax : Human {
  double relapse_days;     ///< 1 / fR
  double hypnozoite_days;  ///< 1 / gL
  double max_batches;      ///< Bmax

  double parasite_boost_days;     ///< uA
  double parasite_immunity_days;  ///< dIA

  double patent_chance;         ///< pLmax
  double patent_least_chance;   ///< pLmin
  double patent_half_immunity;  ///< IL0
  double patent_shape;          ///< kL

  double subpatent_most_days;      ///< dUmax
  double subpatent_least_days;     ///< dUmin
  double subpatent_half_immunity;  ///< IU0
  double subpatent_shape;          ///< kU

  double asymptomatic_infectivity;  ///< cA

  bool operator==(const Vivax&) const = default;
};

/// Goes from `most` to `least` as immunity rises from 0.
inline double with_immunity(double most, double least, double immunity, double half, double shape) {
  return least + (most - least) / (1 + stable::pow(immunity * (1 / half), shape));
}

/// Returns pL, the chance that microscopy finds a new infection.
inline double patent_chance(const Vivax& human, double immunity) {
  return with_immunity(human.patent_chance, human.patent_least_chance, immunity,
                       human.patent_half_immunity, human.patent_shape);
}

/// Returns dU, the mean time as a sub-patent case.
inline double subpatent_days(const Vivax& human, double immunity) {
  return with_immunity(human.subpatent_most_days, human.subpatent_least_days, immunity,
                       human.subpatent_half_immunity, human.subpatent_shape);
}

/// Returns whether microscopy finds someone in a state.
constexpr bool is_patent(State state) {
  return state != State::susceptible && state != State::subpatent;
}

}  // namespace fadeout::individuals::vivax

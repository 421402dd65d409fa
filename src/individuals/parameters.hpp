// The values that the models of individuals share, as they read them. Times are in days. The
// comments give the symbols of Griffin et al. (2010, 2014, 2016) and White et al. (2011), and
// keys.hpp gives the meanings.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "individuals/daily.hpp"

namespace fadeout::individuals {

/// What is true of people under any parasite. Each parasite adds its own values.
struct Human {
  double life_days;          ///< L0
  double age_biting_gap;     ///< rho
  double age_biting_days;    ///< a0
  double exposure_variance;  ///< s2

  double clinical_days;      ///< dD
  double treated_days;       ///< dT
  double asymptomatic_days;  ///< dA

  double infection_chance;  ///< b0

  double clinical_chance;          ///< phi0
  double clinical_floor;           ///< phi1
  double clinical_half_immunity;   ///< IC0
  double clinical_shape;           ///< kc
  double clinical_boost_days;      ///< uC
  double clinical_immunity_days;   ///< dC
  double clinical_maternal_share;  ///< PM
  double clinical_maternal_days;   ///< dM

  double clinical_infectivity;   ///< cD
  double subpatent_infectivity;  ///< cU
  double treated_infectivity;    ///< cT

  bool operator==(const Human&) const = default;
};

/// What all species of mosquito have in common.
struct Entomology {
  double liver_days;       ///< dE
  double gametocyte_days;  ///< the delay from people to mosquitoes
  double extrinsic_days;   ///< tau

  double early_larva_days;        ///< dEL
  double late_larva_days;         ///< dLL
  double pupa_days;               ///< dP
  double early_larva_death_rate;  ///< muE
  double late_larva_death_rate;   ///< muL
  double pupa_death_rate;         ///< muP
  double late_larva_crowding;     ///< gamma
  double egg_rate;                ///< beta

  double indoor_feeding_chance;  ///< k0
  double mosquito_factor;

  bool operator==(const Entomology&) const = default;
};

inline constexpr std::size_t max_species = 8;

template <class T>
using BySpecies = std::array<T, max_species>;

struct Species {
  double feeding_rate;       ///< f0
  double foraging_days;      ///< t1
  double death_rate;         ///< mu0
  double human_blood_index;  ///< Q0
  double bites_in_bed;       ///< phiB
  double bites_indoors;      ///< phiI
  double share;

  bool operator==(const Species&) const = default;
};

/// A position in Scenario::products.
using ProductId = std::uint8_t;
inline constexpr ProductId no_product = 255;

/// What resistance to artemisinin does to a treatment that would have worked.
struct Resistance {
  Daily fails_early;        ///< ra pe
  Daily clears_slowly;      ///< ra ps
  double slow_days = 0;     ///< dS
  bool is_present = false;  ///< Without it, the two chances have no values.

  bool operator==(const Resistance&) const = default;
};

/// What a drug does to the hypnozoites in the liver.
struct RadicalCure {
  double efficacy = 0;
  double prophylaxis_shape = 1;
  double prophylaxis_days = 0;  ///< the scale of a Weibull curve, while no batch can form
  double eligible = 1;          ///< the share of people who may have it

  bool operator==(const RadicalCure&) const = default;
};

struct Drug {
  double efficacy;
  double infectivity_factor;  ///< rel_c
  double prophylaxis_shape;
  double prophylaxis_days;  ///< the Weibull curve's scale
  ProductId id;
  Resistance resistance{};
  RadicalCure liver{};

  bool operator==(const Drug&) const = default;
};

/// The protection of a vaccine's primary course or of its booster. The pairs are the mean and the
/// standard deviation of a normal variate.
struct Antibodies {
  double max_efficacy;  ///< vmax
  double shape;         ///< alpha
  double half_titre;
  double log_titre, log_titre_sd;
  double logit_short_share, logit_short_share_sd;
  double log_short_days, log_short_days_sd;
  double log_long_days, log_long_days_sd;

  bool operator==(const Antibodies&) const = default;
};

struct Vaccine {
  Antibodies primary;
  Antibodies booster;
  ProductId id;

  bool operator==(const Vaccine&) const = default;
};

/// What one round's nets do to one species.
struct NetEffect {
  double death_chance;      ///< dn0
  double repel_chance;      ///< rn0
  double old_repel_chance;  ///< rnm
  double insecticide_days;  ///< gn

  bool operator==(const NetEffect&) const = default;
};

/// What one round's spray does to one species. Each pair is a log-odds and its change per day.
struct SprayEffect {
  double death_logit, death_slope;            ///< ls
  double feeding_logit, feeding_slope;        ///< ks
  double deterrence_logit, deterrence_slope;  ///< ms

  bool operator==(const SprayEffect&) const = default;
};

/// Ages in days, from `from` up to but not including `to`.
struct AgeBand {
  std::int32_t from = 0;
  std::int32_t to = 1'000'000'000;

  [[nodiscard]] bool holds(std::int32_t age) const {
    return static_cast<std::uint32_t>(age - from) < static_cast<std::uint32_t>(to - from);
  }
  bool operator==(const AgeBand&) const = default;
};

}  // namespace fadeout::individuals

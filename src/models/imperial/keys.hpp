// The keys of falciparum, with the defaults of the R package malariasimulation 3.0.0.
#pragma once

#include "individuals/keys.hpp"
#include "models/imperial/parameters.hpp"

namespace fadeout::individuals::imperial {

namespace keys {

using namespace individuals::keys;
namespace shared = individuals::keys;

// clang-format off
inline constexpr Field<Falciparum> human[]{
    {&Falciparum::life_days, with_default(shared::life_days, 7663)},
    {&Falciparum::age_biting_gap, with_default(shared::age_biting_gap, 0.85)},
    {&Falciparum::age_biting_days, with_default(shared::age_biting_days, 2920)},
    {&Falciparum::exposure_variance, with_default(shared::exposure_variance, 1.67)},
    {&Falciparum::clinical_days, with_default(shared::clinical_days, 5)},
    {&Falciparum::treated_days, with_default(shared::treated_days, 5)},
    {&Falciparum::asymptomatic_days, with_default(shared::asymptomatic_days, 195)},
    {&Falciparum::subpatent_days, {"subpatent_days", "dU: mean time as a sub-patent case", "days", real, 0.1, 1e5, 110}},
    {&Falciparum::infection_chance, with_default(shared::infection_chance, 0.59)},
    {&Falciparum::infection_floor, {"infection_floor", "b1: share of infection_chance left at full immunity", "", real, 0, 1, 0.5}},
    {&Falciparum::infection_half_immunity, {"infection_half_immunity", "IB0: immunity to infection that has half its effect", "", real, 1e-3, 1e9, 43.9}},
    {&Falciparum::infection_shape, {"infection_shape", "kb: steepness of the effect of immunity against infection", "", real, 0.1, 20, 2.16}},
    {&Falciparum::infection_boost_days, {"infection_boost_days", "uB: least time between two boosts of immunity against infection", "days", real, 0, 365, 7.2}},
    {&Falciparum::infection_immunity_days, {"infection_immunity_days", "dB: mean life of immunity against infection", "days", real, 10, 1e9, 3650}},
    {&Falciparum::clinical_chance, with_default(shared::clinical_chance, 0.792)},
    {&Falciparum::clinical_floor, with_default(shared::clinical_floor, 0.00074)},
    {&Falciparum::clinical_half_immunity, with_default(shared::clinical_half_immunity, 18.02366)},
    {&Falciparum::clinical_shape, with_default(shared::clinical_shape, 2.36949)},
    {&Falciparum::clinical_boost_days, with_default(shared::clinical_boost_days, 6.06)},
    {&Falciparum::clinical_immunity_days, with_default(shared::clinical_immunity_days, 10950)},
    {&Falciparum::clinical_maternal_share, with_default(shared::clinical_maternal_share, 0.774368)},
    {&Falciparum::clinical_maternal_days, with_default(shared::clinical_maternal_days, 67.6952)},
    {&Falciparum::severe_chance, {"severe_chance", "theta0: chance that an infection is severe, without immunity", "", real, 0, 1, 0.0749886}},
    {&Falciparum::severe_floor, {"severe_floor", "theta1: share of severe_chance left at full immunity", "", real, 0, 1, 0.0001191}},
    {&Falciparum::severe_half_immunity, {"severe_half_immunity", "IV0: immunity to severe disease that has half its effect", "", real, 1e-3, 1e9, 1.09629}},
    {&Falciparum::severe_shape, {"severe_shape", "kv: steepness of the effect of immunity against severe disease", "", real, 0.1, 20, 2.00048}},
    {&Falciparum::severe_boost_days, {"severe_boost_days", "uV: least time between two boosts of immunity against severe disease", "days", real, 0, 365, 11.4321}},
    {&Falciparum::severe_immunity_days, {"severe_immunity_days", "dV: mean life of immunity against severe disease", "days", real, 10, 1e9, 10950}},
    {&Falciparum::severe_maternal_share, {"severe_maternal_share", "PVM: share of the mother's immunity against severe disease that a newborn has", "", real, 0, 1, 0.195768}},
    {&Falciparum::severe_maternal_days, {"severe_maternal_days", "dVM: mean life of maternal immunity against severe disease", "days", real, 1, 1e5, 76.8365}},
    {&Falciparum::severe_at_birth, {"severe_at_birth", "fv0: weight of immunity against severe disease at birth; it rises to 1", "", real, 0, 1, 0.141195}},
    {&Falciparum::severe_age_days, {"severe_age_days", "av: age at which severe_at_birth has risen half way to 1", "days", real, 1, 1e5, 2493.41}},
    {&Falciparum::severe_age_shape, {"severe_age_shape", "gv: steepness of the rise of severe_at_birth with age", "", real, 0.1, 20, 2.91282}},
    {&Falciparum::detection_floor, {"detection_floor", "d1: chance that microscopy finds an asymptomatic case at full immunity", "", real, 0, 1, 0.160527}},
    {&Falciparum::detection_half_immunity, {"detection_half_immunity", "ID0: immunity against detection that has half its effect", "", real, 1e-3, 1e9, 1.577533}},
    {&Falciparum::detection_shape, {"detection_shape", "kd: steepness of the effect of immunity against detection", "", real, 0.1, 10, 0.476614}},
    {&Falciparum::detection_boost_days, {"detection_boost_days", "uD: least time between two boosts of immunity against detection", "days", real, 0, 365, 9.44512}},
    {&Falciparum::detection_immunity_days, {"detection_immunity_days", "dID: mean life of immunity against detection", "days", real, 10, 1e9, 3650}},
    {&Falciparum::detection_at_birth, {"detection_at_birth", "fd0: weight of immunity against detection at birth; it rises to 1", "", real, 0, 1, 0.007055}},
    {&Falciparum::detection_age_days, {"detection_age_days", "ad: age at which detection_at_birth has risen half way to 1", "days", real, 1, 1e5, 7993.5}},
    {&Falciparum::detection_age_shape, {"detection_age_shape", "gd: steepness of the rise of detection_at_birth with age", "", real, 0.1, 20, 4.8183}},
    {&Falciparum::clinical_infectivity, with_default(shared::clinical_infectivity, 0.068)},
    {&Falciparum::subpatent_infectivity, with_default(shared::subpatent_infectivity, 0.0062)},
    {&Falciparum::treated_infectivity, with_default(shared::treated_infectivity, 0.021896)},
    {&Falciparum::infectivity_shape, {"infectivity_shape", "g1: power of detection that places an asymptomatic case between cU and cD", "", real, 0.1, 20, 1.82425}}};

inline constexpr Field<Entomology> lags[]{
    {&Entomology::liver_days, with_default(shared::liver_days, 12)},
    {&Entomology::gametocyte_days, with_default(shared::gametocyte_days, 12.5)},
    {&Entomology::extrinsic_days, with_default(shared::extrinsic_days, 10)}};
// clang-format on

}  // namespace keys

}  // namespace fadeout::individuals::imperial

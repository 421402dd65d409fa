// The keys of vivax, with the defaults of the R package malariasimulation 3.0.0.
#pragma once

#include "individuals/keys.hpp"
#include "models/vivax/parameters.hpp"

namespace fadeout::individuals::vivax {

namespace keys {

using namespace individuals::keys;
namespace shared = individuals::keys;

// clang-format off
inline constexpr Field<Vivax> human[]{
    {&Vivax::life_days, with_default(shared::life_days, 7663)},
    {&Vivax::age_biting_gap, with_default(shared::age_biting_gap, 0.85)},
    {&Vivax::age_biting_days, with_default(shared::age_biting_days, 2920)},
    {&Vivax::exposure_variance, with_default(shared::exposure_variance, 1.67)},
    {&Vivax::infection_chance, with_default(shared::infection_chance, 0.25)},
    {&Vivax::relapse_days, {"relapse_days", "1 / fR: mean time between two relapses from one batch of hypnozoites", "days", real, 0.5, 1e9, 41}},
    {&Vivax::hypnozoite_days, {"hypnozoite_days", "1 / gL: mean life of a batch of hypnozoites", "days", real, 1, 1e5, 383}},
    {&Vivax::max_batches, {"max_batches", "Bmax: most batches of hypnozoites in one person", "", whole, 1, most_batches, 10}},
    {&Vivax::clinical_days, with_default(shared::clinical_days, 5)},
    {&Vivax::treated_days, with_default(shared::treated_days, 1)},
    {&Vivax::asymptomatic_days, with_default(shared::asymptomatic_days, 16.942)},
    {&Vivax::subpatent_most_days, {"subpatent_most_days", "dUmax: mean time as a sub-patent case, without immunity", "days", real, 0.1, 1e5, 53.69}},
    {&Vivax::subpatent_least_days, {"subpatent_least_days", "dUmin: mean time as a sub-patent case, at full immunity", "days", real, 0.1, 1e5, 10}},
    {&Vivax::subpatent_half_immunity, {"subpatent_half_immunity", "IU0: immunity to parasites that has half its effect on that time", "", real, 1e-3, 1e9, 9.8}},
    {&Vivax::subpatent_shape, {"subpatent_shape", "kU: steepness of the effect of immunity on that time", "", real, 0.1, 20, 4.021}},
    {&Vivax::patent_chance, {"patent_chance", "pLmax: chance that microscopy finds an infection, without immunity", "", real, 0, 1, 0.9329}},
    {&Vivax::patent_least_chance, {"patent_least_chance", "pLmin: chance that microscopy finds an infection, at full immunity", "", real, 0, 1, 0.0131}},
    {&Vivax::patent_half_immunity, {"patent_half_immunity", "IL0: immunity to parasites that has half its effect on that chance", "", real, 1e-3, 1e9, 17.3}},
    {&Vivax::patent_shape, {"patent_shape", "kL: steepness of the effect of immunity on that chance", "", real, 0.1, 20, 3.202}},
    {&Vivax::parasite_boost_days, {"parasite_boost_days", "uA: least time between two boosts of immunity to parasites", "days", real, 0, 365, 44.09}},
    {&Vivax::parasite_immunity_days, {"parasite_immunity_days", "dIA: mean life of immunity to parasites", "days", real, 10, 1e9, 3650}},
    {&Vivax::clinical_chance, with_default(shared::clinical_chance, 0.9368)},
    {&Vivax::clinical_floor, with_default(shared::clinical_floor, 0.0139)},
    {&Vivax::clinical_half_immunity, with_default(shared::clinical_half_immunity, 23.788)},
    {&Vivax::clinical_shape, with_default(shared::clinical_shape, 5.41)},
    {&Vivax::clinical_boost_days, with_default(shared::clinical_boost_days, 4.29)},
    {&Vivax::clinical_immunity_days, with_default(shared::clinical_immunity_days, 10950)},
    {&Vivax::clinical_maternal_share, with_default(shared::clinical_maternal_share, 0.306)},
    {&Vivax::clinical_maternal_days, with_default(shared::clinical_maternal_days, 64.584)},
    {&Vivax::clinical_infectivity, with_default(shared::clinical_infectivity, 0.8)},
    {&Vivax::asymptomatic_infectivity, {"asymptomatic_infectivity", "cA: chance that an asymptomatic case infects a feeding mosquito", "", real, 0, 1, 0.1}},
    {&Vivax::subpatent_infectivity, with_default(shared::subpatent_infectivity, 0.035)},
    {&Vivax::treated_infectivity, with_default(shared::treated_infectivity, 0.4)}};

inline constexpr Field<Entomology> lags[]{
    {&Entomology::liver_days, with_default(shared::liver_days, 10)},
    {&Entomology::gametocyte_days, with_default(shared::gametocyte_days, 0)},
    {&Entomology::extrinsic_days, with_default(shared::extrinsic_days, 8.4)}};
// clang-format on

}  // namespace keys

}  // namespace fadeout::individuals::vivax

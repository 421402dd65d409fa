// The keys that the models of individuals share. The defaults are those of the R package
// malariasimulation 3.0.0, and docs/how-to/cite.md names the papers behind them.
#pragma once

#include <algorithm>
#include <array>

#include "individuals/parameters.hpp"
#include "individuals/vector_products.hpp"
#include "simulation/inputs.hpp"
#include "simulation/keys.hpp"

namespace fadeout::individuals {

/// A key, and the member of T that takes its value.
template <class T>
struct Field {
  double T::*member;
  Parameter key;
};

template <class T, std::size_t N>
constexpr std::array<const Parameter*, N> keys_of(const Field<T> (&fields)[N]) {
  std::array<const Parameter*, N> all{};
  for (std::size_t i = 0; i < N; ++i) all[i] = &fields[i].key;
  return all;
}

template <std::size_t N>
constexpr std::array<const Parameter*, N> keys_in(const std::array<Parameter, N>& parameters) {
  std::array<const Parameter*, N> all{};
  for (std::size_t i = 0; i < N; ++i) all[i] = &parameters[i];
  return all;
}

constexpr Parameter with_default(Parameter key, double value) {
  key.fallback = value;
  return key;
}

template <std::size_t... N>
constexpr auto joined(const std::array<const Parameter*, N>&... parts) {
  std::array<const Parameter*, (N + ...)> all{};
  auto next = all.begin();
  ((next = std::ranges::copy(parts, next).out), ...);
  return all;
}

/// Returns `start` with every field read. A field without a value is an InputError.
template <class T, std::size_t N>
T read_fields(const Inputs& in, const Field<T> (&fields)[N], std::string_view why = "",
              T start = {}) {
  for (const Field<T>& field : fields) start.*field.member = in.need(field.key, why);
  return start;
}

namespace keys {

using namespace fadeout::keys;
using enum Kind;

// clang-format off
inline constexpr Parameter eir{"eir", "entomological inoculation rate: infectious bites on an adult, at the start", "per year", real, 0, 2000};
inline constexpr Parameter treatment_coverage{"treatment_coverage", "ft: share of clinical cases that get `drug`", "", rate, 0, 1, 0};
inline constexpr Parameter eir_treatment_coverage{"eir_treatment_coverage", "share of cases treated when the mosquitoes give `eir`; omitted: treatment_coverage on the first day", "", real, 0, 1};
inline constexpr Parameter rainfall{"rainfall", "rain in any unit, set by seasons or a series; larval habitat follows it", "", rate, 0, 1e9, unset, List::none, true};
inline constexpr Parameter rainfall_floor{"rainfall_floor", "least rain on any day; omitted: 0.001, times the mean if `rainfall` gives it", "", real, 0, 1e9};
inline constexpr Parameter rain_memory_days{"rain_memory_days", "habitat follows the mean rain of so many days; omitted: 30 for a table of single days or dekads, and otherwise 1", "days", whole, 1, 365};
inline constexpr Parameter rain_mean{"rain_g0", "rain as a Fourier series: the constant term", "", real, -1e9, 1e9};
inline constexpr std::array<Parameter, 6> rain_waves{{
    {"rain_g1", "rain as a Fourier series: the term in the cosine of one cycle a year", "", real, -1e9, 1e9, 0},
    {"rain_g2", "rain as a Fourier series: the term in the cosine of two cycles a year", "", real, -1e9, 1e9, 0},
    {"rain_g3", "rain as a Fourier series: the term in the cosine of three cycles a year", "", real, -1e9, 1e9, 0},
    {"rain_h1", "rain as a Fourier series: the term in the sine of one cycle a year", "", real, -1e9, 1e9, 0},
    {"rain_h2", "rain as a Fourier series: the term in the sine of two cycles a year", "", real, -1e9, 1e9, 0},
    {"rain_h3", "rain as a Fourier series: the term in the sine of three cycles a year", "", real, -1e9, 1e9, 0}}};

/// These fill the lower triangle of a matrix by rows, in the order of `Measure`.
inline constexpr std::array<Parameter, 15> correlations{{
    {"correlation_nets_spraying", "correlation of willingness for nets and for spraying", "", real, -1, 1, 0},
    {"correlation_nets_mass_treatment", "correlation of willingness for nets and for mass treatment", "", real, -1, 1, 0},
    {"correlation_spraying_mass_treatment", "correlation of willingness for spraying and for mass treatment", "", real, -1, 1, 0},
    {"correlation_nets_chemoprevention", "correlation of willingness for nets and for chemoprevention", "", real, -1, 1, 0},
    {"correlation_spraying_chemoprevention", "correlation of willingness for spraying and for chemoprevention", "", real, -1, 1, 0},
    {"correlation_mass_treatment_chemoprevention", "correlation of willingness for mass treatment and for chemoprevention", "", real, -1, 1, 0},
    {"correlation_nets_vaccine", "correlation of willingness for nets and for vaccines", "", real, -1, 1, 0},
    {"correlation_spraying_vaccine", "correlation of willingness for spraying and for vaccines", "", real, -1, 1, 0},
    {"correlation_mass_treatment_vaccine", "correlation of willingness for mass treatment and for vaccines", "", real, -1, 1, 0},
    {"correlation_chemoprevention_vaccine", "correlation of willingness for chemoprevention and for vaccines", "", real, -1, 1, 0},
    {"correlation_nets_perennial", "correlation of willingness for nets and for perennial chemoprevention", "", real, -1, 1, 0},
    {"correlation_spraying_perennial", "correlation of willingness for spraying and for perennial chemoprevention", "", real, -1, 1, 0},
    {"correlation_mass_treatment_perennial", "correlation of willingness for mass treatment and for perennial chemoprevention", "", real, -1, 1, 0},
    {"correlation_chemoprevention_perennial", "correlation of willingness for chemoprevention and for perennial chemoprevention", "", real, -1, 1, 0},
    {"correlation_vaccine_perennial", "correlation of willingness for vaccines and for perennial chemoprevention", "", real, -1, 1, 0}}};

// Each parasite has its own defaults for these.
inline constexpr Parameter life_days{"life_days", "L0: mean life of people", "days", real, 365, 1e5};
inline constexpr Parameter age_biting_gap{"age_biting_gap", "rho: share of an adult's bites that a newborn escapes", "", real, 0, 0.999};
inline constexpr Parameter age_biting_days{"age_biting_days", "a0: time in which age_biting_gap falls by a factor of e", "days", real, 1, 1e5};
inline constexpr Parameter exposure_variance{"exposure_variance", "s2: variance of the log of people's exposure to bites", "", real, 0, 10};
inline constexpr Parameter clinical_days{"clinical_days", "dD: mean time as an untreated clinical case", "days", real, 0.1, 1e5};
inline constexpr Parameter treated_days{"treated_days", "dT: mean time as a treated case", "days", real, 0.1, 1e5};
inline constexpr Parameter asymptomatic_days{"asymptomatic_days", "dA: mean time as an asymptomatic case", "days", real, 0.1, 1e5};
inline constexpr Parameter infection_chance{"infection_chance", "b0: chance that a bite infects, without immunity", "", real, 0.001, 0.999};
inline constexpr Parameter clinical_chance{"clinical_chance", "phi0: chance that an infection is clinical, without immunity", "", real, 0, 1};
inline constexpr Parameter clinical_floor{"clinical_floor", "phi1: share of clinical_chance left at full immunity", "", real, 0, 1};
inline constexpr Parameter clinical_half_immunity{"clinical_half_immunity", "IC0: immunity to clinical disease that has half its effect", "", real, 1e-3, 1e9};
inline constexpr Parameter clinical_shape{"clinical_shape", "kc: steepness of the effect of immunity against clinical disease", "", real, 0.1, 20};
inline constexpr Parameter clinical_boost_days{"clinical_boost_days", "uC: least time between two boosts of immunity against clinical disease", "days", real, 0, 365};
inline constexpr Parameter clinical_immunity_days{"clinical_immunity_days", "dC: mean life of immunity against clinical disease", "days", real, 10, 1e9};
inline constexpr Parameter clinical_maternal_share{"clinical_maternal_share", "PM: share of the mother's immunity against clinical disease that a newborn has", "", real, 0, 1};
inline constexpr Parameter clinical_maternal_days{"clinical_maternal_days", "dM: mean life of maternal immunity against clinical disease", "days", real, 1, 1e5};
inline constexpr Parameter clinical_infectivity{"clinical_infectivity", "cD: chance that a clinical case infects a feeding mosquito", "", real, 1e-4, 1};
inline constexpr Parameter subpatent_infectivity{"subpatent_infectivity", "cU: chance that a sub-patent case infects a feeding mosquito", "", real, 0, 1};
inline constexpr Parameter treated_infectivity{"treated_infectivity", "cT: chance that a treated case infects one, in the starting equilibrium only", "", real, 0, 1};
inline constexpr Parameter liver_days{"liver_days", "dE: delay from a bite to its infection", "days", whole, 0, 365};
inline constexpr Parameter gametocyte_days{"gametocyte_days", "delay until mosquitoes feel a change in people's infectivity", "days", real, 0, 365};
inline constexpr Parameter extrinsic_days{"extrinsic_days", "tau: time that the parasite takes to develop in the mosquito", "days", real, 1, 60};

inline constexpr Field<Entomology> entomology[]{
    {&Entomology::early_larva_days, {"early_larva_days", "dEL: mean time as an early larva", "days", real, 0.1, 365, 6.64}},
    {&Entomology::late_larva_days, {"late_larva_days", "dLL: mean time as a late larva", "days", real, 0.1, 365, 3.72}},
    {&Entomology::pupa_days, {"pupa_days", "dP: mean time as a pupa", "days", real, 0.1, 365, 0.643}},
    {&Entomology::early_larva_death_rate, {"early_larva_death_rate", "muE: deaths of early larvae without crowding", "per day", real, 1e-4, 10, 0.0338}},
    {&Entomology::late_larva_death_rate, {"late_larva_death_rate", "muL: deaths of late larvae without crowding", "per day", real, 1e-4, 10, 0.0348}},
    {&Entomology::pupa_death_rate, {"pupa_death_rate", "muP: deaths of pupae", "per day", real, 0, 10, 0.249}},
    {&Entomology::late_larva_crowding, {"late_larva_crowding", "gamma: effect of crowding on late larvae, against early ones", "", real, 0.01, 1000, 13.25}},
    {&Entomology::egg_rate, {"egg_rate", "beta: eggs of one female", "per day", real, 0.01, 1000, 21.2}},
    {&Entomology::indoor_feeding_chance, {"indoor_feeding_chance", "k0: chance of feeding in a house that is not sprayed", "", real, 0.01, 1, 0.699}},
    {&Entomology::mosquito_factor, {"mosquito_factor", "factor on the mosquitoes that `eir` implies; below 1, transmission declines", "", real, 0, 10, 1}}};

inline constexpr Parameter share{"share", "share of all mosquitoes; one species may omit it, and has the rest", "", real, 0, 1};
inline constexpr Field<Species> species[]{
    {&Species::feeding_rate, {"feeding_rate", "f0: blood meals of one female", "per day", real, 0.01, 1}},
    {&Species::foraging_days, {"foraging_days", "t1: time spent looking for each meal", "days", real, 0.01, 100}},
    {&Species::death_rate, {"death_rate", "mu0: deaths of adult females", "per day", real, 0.01, 1}},
    {&Species::human_blood_index, {"human_blood_index", "Q0: share of meals that are on people", "", real, 0.001, 1}},
    {&Species::bites_in_bed, {"bites_in_bed", "phiB: share of bites on people that are taken in bed", "", real, 0, 0.999}},
    {&Species::bites_indoors, {"bites_indoors", "phiI: share of bites on people that are taken indoors", "", real, 0, 0.999}}};

inline constexpr Field<Drug> drug[]{
    {&Drug::efficacy, {"efficacy", "chance that a treatment works", "", real, 0, 1}},
    {&Drug::infectivity_factor, {"infectivity_factor", "rel_c: factor on the infectivity of a treated case", "", real, 0, 1}},
    {&Drug::prophylaxis_shape, {"prophylaxis_shape", "shape of the Weibull curve of protection", "", real, 0.1, 100}},
    {&Drug::prophylaxis_days, {"prophylaxis_days", "time until 37% of the protection is left", "days", real, 0.01, 3650}}};

inline constexpr Field<RadicalCure> radical_cure[]{
    {&RadicalCure::efficacy, {"liver_efficacy", "chance that a treatment clears the liver of hypnozoites", "", real, 0, 1, 0}},
    {&RadicalCure::prophylaxis_shape, {"liver_prophylaxis_shape", "shape of the Weibull curve by which a cleared liver takes no new batch", "", real, 0.1, 100, 5}},
    {&RadicalCure::prophylaxis_days, {"liver_prophylaxis_days", "time until 37% of that protection is left", "days", real, 0, 3650, 0}},
    {&RadicalCure::eligible, {"liver_eligible", "share of people who may have the radical cure; the others get only the cure of the blood", "", real, 0, 1, 1}}};
inline constexpr Parameter resistant_share{"resistant_share", "ra: share of infections that are resistant to artemisinin", "", rate, 0, 1, 0};
inline constexpr Parameter early_failure{"early_failure", "pe: chance that a resistant infection fails treatment early", "", rate, 0, 1, 0};
inline constexpr Parameter slow_clearance{"slow_clearance", "ps: chance that a resistant infection clears slowly", "", rate, 0, 1, 0};
inline constexpr Parameter slow_clearance_days{"slow_clearance_days", "dS: mean time as a treated case that clears slowly", "days", real, 0.1, 1e5};

inline constexpr Field<Antibodies> vaccine[]{
    {&Antibodies::max_efficacy, {"max_efficacy", "vmax: efficacy against infection at a very high titre", "", real, 0, 1}},
    {&Antibodies::shape, {"efficacy_shape", "alpha: steepness of efficacy against the titre", "", real, 0.01, 20}},
    {&Antibodies::half_titre, {"half_titre", "titre that gives half of max_efficacy", "EU/ml", real, 1e-3, 1e9}},
    {&Antibodies::log_titre, {"log_titre", "mean log of the titre after the third dose", "", real, -20, 30}},
    {&Antibodies::log_titre_sd, {"log_titre_sd", "standard deviation of log_titre between people", "", real, 0, 5}},
    {&Antibodies::logit_short_share, {"logit_short_share", "mean log-odds of the short-lived share of antibodies", "", real, -20, 20}},
    {&Antibodies::logit_short_share_sd, {"logit_short_share_sd", "standard deviation of logit_short_share between people", "", real, 0, 5}},
    {&Antibodies::log_short_days, {"log_short_days", "mean log of the half-life of short-lived antibodies, in days", "", real, -5, 20}},
    {&Antibodies::log_short_days_sd, {"log_short_days_sd", "standard deviation of log_short_days between people", "", real, 0, 5}},
    {&Antibodies::log_long_days, {"log_long_days", "mean log of the half-life of long-lived antibodies, in days", "", real, -5, 20}},
    {&Antibodies::log_long_days_sd, {"log_long_days_sd", "standard deviation of log_long_days between people", "", real, 0, 5}}};

inline constexpr Field<Antibodies> booster[]{
    {&Antibodies::log_titre, {"booster_log_titre", "log_titre after a booster", "", real, -20, 30}},
    {&Antibodies::log_titre_sd, {"booster_log_titre_sd", "standard deviation of booster_log_titre between people", "", real, 0, 5}},
    {&Antibodies::logit_short_share, {"booster_logit_short_share", "logit_short_share after a booster", "", real, -20, 20}},
    {&Antibodies::logit_short_share_sd, {"booster_logit_short_share_sd", "standard deviation of booster_logit_short_share between people", "", real, 0, 5}}};

inline constexpr Field<NetEffect> net[]{
    {&NetEffect::death_chance, {"death_chance", "dn0: chance that a new net kills a mosquito that tries to feed", "", real, 0, 1, 0.387, List::by_round}},
    {&NetEffect::repel_chance, {"repel_chance", "rn0: chance that a new net repels a mosquito", "", real, 0, 1, 0.563, List::by_round}},
    {&NetEffect::old_repel_chance, {"old_repel_chance", "rnm: chance that a net repels once its insecticide is gone", "", real, 0, 1, 0.24, List::by_round}},
    {&NetEffect::insecticide_days, {"insecticide_days", "gn: mean life of the insecticide; malariasimulation's gamman as it stands", "days", real, 1, 1e9, 964, List::by_round}}};

inline constexpr Field<SprayEffect> spray[]{
    {&SprayEffect::death_logit, {"death_logit", "ls_theta: log-odds that a mosquito in a newly sprayed house dies", "", real, -30, 30, 2.025, List::by_round}},
    {&SprayEffect::death_slope, {"death_slope", "ls_gamma: change of death_logit as the spray ages", "per day", real, -1, 1, -0.009, List::by_round}},
    {&SprayEffect::feeding_logit, {"feeding_logit", "ks_theta: log-odds of the share of feeding that is left", "", real, -30, 30, -2.222, List::by_round}},
    {&SprayEffect::feeding_slope, {"feeding_slope", "ks_gamma: change of feeding_logit as the spray ages", "per day", real, -1, 1, 0.008, List::by_round}},
    {&SprayEffect::deterrence_logit, {"deterrence_logit", "ms_theta: log-odds that a mosquito stays out of a newly sprayed house", "", real, -30, 30, -1.232, List::by_round}},
    {&SprayEffect::deterrence_slope, {"deterrence_slope", "ms_gamma: change of deterrence_logit as the spray ages", "per day", real, -1, 1, -0.009, List::by_round}}};

inline constexpr Parameter uptake{"coverage", "share of the eligible people who take part in a round", "", real, 0, 1, unset, List::by_round};
inline constexpr Parameter case_coverage{"coverage", "share of clinical cases that get `drug`, until the next round or `end`", "", real, 0, 1, unset, List::by_round};
inline constexpr Parameter use{"use", "instead of coverage: share who sleep under a net just after the round", "", real, 0, 1, unset, List::by_round};
inline constexpr Parameter net_product{"product", "pyrethroid_only, pyrethroid_pbo or pyrethroid_pyrrole; with `resistance`, it gives the effects", "", product, 0, unbounded, unset, List::none, false, net_products};
inline constexpr Parameter resistance{"resistance", "share of mosquitoes that survive a pyrethroid bioassay", "", real, 0, 1, 0, List::by_round};
inline constexpr Parameter spray_product{"product", "actellic, bendiocarb, ddt, sumishield or vectron; it gives the effects", "", product, 0, unbounded, unset, List::none, false, spray_products};
inline constexpr Parameter effect_days{"effect_days", "time after which a spray does nothing; omitted: it lasts until the next", "days", whole, 1, max_days, unset, List::by_round};
inline constexpr Parameter habitat_cut{"habitat_cut", "share of the larval habitat that is gone until the next round or `end`; below 0, habitat is added", "", real, -100, 1, unset, List::by_round};
inline constexpr Parameter retention_days{"retention_days", "mean time for which a net is kept", "days", real, 1, 1e9, 1825, List::by_round};
inline constexpr Parameter retention_half_life{"retention_half_life", "instead of retention_days: time until half of the nets are gone, along an S-shaped curve", "days", real, 1, 1e9, unset, List::by_round};
inline constexpr Parameter retention_shape{"retention_shape", "steepness of the curve of retention_half_life", "", real, 0.1, 1000, 20};
inline constexpr Parameter reported_share{"reporting", "chance that a treated clinical case is reported", "", real, 0, 1, 1};
inline constexpr Parameter tested_share{"coverage", "share of the eligible people who are tested in a round; with tests_per_case, share of reported cases that are followed up", "", real, 0, 1, unset, List::by_round};
inline constexpr std::array<std::string_view, 2> test_names{"microscopy", "pcr"};
inline constexpr Parameter test{"test", "microscopy, the default, or pcr: the test finds whom that prevalence counts", "", product, 0, unbounded, 0, List::none, false, test_names};
inline constexpr Parameter sensitivity{"sensitivity", "chance that the test finds someone whom its prevalence counts", "", real, 0, 1, 1};
inline constexpr Parameter targeting_ratio{"targeting_ratio", "an infected person's weight among those tested near a case, against 1 for another", "", real, 0.01, 1000, 1};
inline constexpr Parameter delay_days{"delay_days", "time from a reported case to the tests near it", "days", whole, 0, 3650, 0};
inline constexpr Parameter second_dose_days{"second_dose_days", "time from the first dose to the second", "days", whole, 1, 3650, 45};
inline constexpr Parameter third_dose_days{"third_dose_days", "time from the first dose to the third, which protects", "days", whole, 2, 3650, 90};
inline constexpr Parameter boosters{"boosters", "number of boosters; omitted: one for each booster_coverage", "", whole, 0, 20};
inline constexpr Parameter booster_coverage{"booster_coverage", "share of those who took the dose before who take a booster", "", real, 0, 1, unset, List::by_dose};
inline constexpr std::array<Parameter, 5> coverage_of_booster{{
    {"booster_coverage_1", "booster_coverage of the first booster, which may differ by round", "", real, 0, 1, unset, List::by_round},
    {"booster_coverage_2", "booster_coverage of the second booster, which may differ by round", "", real, 0, 1, unset, List::by_round},
    {"booster_coverage_3", "booster_coverage of the third booster, which may differ by round", "", real, 0, 1, unset, List::by_round},
    {"booster_coverage_4", "booster_coverage of the fourth booster, which may differ by round", "", real, 0, 1, unset, List::by_round},
    {"booster_coverage_5", "booster_coverage of the fifth booster, which may differ by round", "", real, 0, 1, unset, List::by_round}}};
inline constexpr Parameter booster_days{"booster_days", "time from the dose before to a booster", "days", whole, 1, 36500, 365, List::by_dose};
inline constexpr Parameter booster_day_of_year{"booster_day_of_year", "day of the first booster, if it is seasonal; 0 is 1 January with start_date, and otherwise day 0", "", whole, 0, 364};
inline constexpr Parameter min_wait_days{"min_wait_days", "time after any dose in which nobody starts a course, or has a seasonal booster", "days", whole, 0, max_days, 0};
// clang-format on

}  // namespace keys
}  // namespace fadeout::individuals

// The parts of a Schema that the models of individuals share.
#pragma once

#include "individuals/keys.hpp"

namespace fadeout::individuals::schema {

/// Returns the keys of [parameters], with a parasite's own among them.
template <std::size_t N>
constexpr auto parameters_with(const std::array<const Parameter*, N>& of_parasite) {
  return joined(
      std::array{&keys::eir, &keys::treatment_coverage, &keys::treatment_cost, &keys::rainfall,
                 &keys::rainfall_floor, &keys::rain_mean},
      keys_in(keys::rain_waves), of_parasite, keys_of(keys::entomology),
      keys_in(keys::correlations),
      std::array{&keys::rain_memory_days, &keys::eir_treatment_coverage, &keys::reported_share});
}

inline constexpr std::array transmission{&keys::eir};

// The values of a preset are in the order of its keys.
inline constexpr auto species_keys = joined(keys_of(keys::species), std::array{&keys::share});
inline constexpr std::array gambiae{1.0 / 3, 0.69, 0.132, 0.92, 0.85, 0.90};
inline constexpr std::array arabiensis{1.0 / 3, 0.69, 0.132, 0.71, 0.80, 0.86};
inline constexpr std::array funestus{1.0 / 3, 0.69, 0.112, 0.94, 0.78, 0.87};
inline constexpr std::array stephensi{1.0 / 3, 0.69, 0.112, 0.21, 0.52186, 0.4776};
inline constexpr std::array koliensis{1.0 / 3, 0.68, 0.1666667, 0.5, 0.9, 0.5};
inline constexpr std::array species{Preset{"gambiae", gambiae}, Preset{"arabiensis", arabiensis},
                                    Preset{"funestus", funestus}, Preset{"stephensi", stephensi},
                                    Preset{"koliensis", koliensis}};

// These drugs were fitted to falciparum.
inline constexpr std::array al{0.95, 0.05094, 11.3, 10.6};
inline constexpr std::array dha_pqp{0.95, 0.09434, 4.4, 28.1};
inline constexpr std::array sp_aq{0.9, 0.32, 4.3, 38.1};
inline constexpr std::array sp{0.9, 0.32, 2.516, 46.68};

inline constexpr std::array timing{&keys::start, &keys::every, &keys::rounds, &keys::end};
inline constexpr std::array triggering{&keys::trigger_cases, &keys::trigger_days,
                                       &keys::quiet_days};
inline constexpr auto of_any_round =
    joined(timing, triggering, std::array{&keys::uptake, &keys::correlation, &keys::unit_cost});
inline constexpr std::array ages{&keys::min_age, &keys::max_age};
inline constexpr auto net_effects = keys_of(keys::net);
inline constexpr auto net_keys =
    joined(of_any_round, net_effects,
           std::array{&keys::retention_days, &keys::retention_half_life, &keys::retention_shape,
                      &keys::use, &keys::resistance, &keys::net_product});
inline constexpr auto spray_effects = keys_of(keys::spray);
inline constexpr auto spray_keys =
    joined(of_any_round, spray_effects, std::array{&keys::effect_days, &keys::spray_product});
inline constexpr std::array larval_effects{&keys::habitat_cut};
inline constexpr auto larval_keys =
    joined(timing, triggering, larval_effects, std::array{&keys::unit_cost});
inline constexpr auto mass_treatment_keys = joined(of_any_round, ages, std::array{&keys::at_age});
inline constexpr auto vaccination_keys =
    joined(of_any_round, ages,
           std::array{&keys::at_age, &keys::second_dose_days, &keys::third_dose_days,
                      &keys::boosters, &keys::booster_coverage, &keys::booster_days,
                      &keys::booster_day_of_year, &keys::min_wait_days},
           keys_in(keys::coverage_of_booster));
inline constexpr auto case_treatment_keys =
    joined(timing, triggering, std::array{&keys::case_coverage, &keys::unit_cost});
inline constexpr auto detection_keys =
    joined(timing, triggering, ages,
           std::array{&keys::tested_share, &keys::correlation, &keys::unit_cost,
                      &keys::treatment_cost, &keys::sensitivity, &keys::tests_per_case,
                      &keys::targeting_ratio, &keys::delay_days, &keys::test});
inline constexpr std::array importation_keys{&keys::start, &keys::rounds, &keys::end,
                                             &keys::import_rate};

constexpr InterventionType type_of(std::string_view name, ParameterTable all,
                                   ParameterTable by_species = {}, ProductKey product = {},
                                   std::span<const Preset> presets = {}) {
  return {name, all, name == "larval_control", by_species, product, true, presets};
}

inline constexpr InterventionType bed_nets =
    type_of("bed_nets", net_keys, net_effects, {}, net_presets);
inline constexpr InterventionType spraying =
    type_of("spraying", spray_keys, spray_effects, {}, spray_presets);
inline constexpr InterventionType importation = type_of("importation", importation_keys);
inline constexpr InterventionType larval_control =
    type_of("larval_control", larval_keys, larval_effects);

// These give one of a parasite's own drugs.
constexpr InterventionType mass_treatment(const ProductKind& drugs) {
  return type_of("mass_treatment", mass_treatment_keys, {}, {&drugs});
}
constexpr InterventionType case_treatment(const ProductKind& drugs) {
  return type_of("case_treatment", case_treatment_keys, {}, {&drugs});
}
constexpr InterventionType case_detection(const ProductKind& drugs) {
  return type_of("case_detection", detection_keys, {}, {&drugs});
}

/// Returns what every model of individuals can do, and some more.
constexpr Capabilities capabilities_with(Capabilities more) {
  return more |= {Capability::individual_kernel,
                  Capability::calibration,
                  Capability::splitting,
                  Capability::places,
                  Capability::burn_in,
                  Capability::age_groups,
                  Capability::treatment_by_age,
                  Capability::correlation,
                  Capability::shared_past,
                  Capability::demography,
                  Capability::burden,
                  Capability::reactive_interventions,
                  Capability::surveillance,
                  Capability::bayesian_fit,
                  Capability::drift};
}

inline constexpr std::array lacks{
    Lack{{Capability::binomial_kernel, Capability::deterministic_kernel},
         "each person has an age and immunities of their own, so a large population must stand in "
         "for a run without chance"},
    Lack{{Capability::fit},
         "it has no fast prediction without chance; leave out `method`, or give method = "
         "\"bayesian\""},
    Lack{{Capability::given_start},
         "it always starts from the equilibrium at its `eir`; give initial.equilibrium = true, and "
         "to start at a prevalence use [calibrate]"},
    Lack{{Capability::unequal_exposure},
         "its people always differ in exposure; `exposure_variance` says how much"},
    Lack{{Capability::protection, Capability::suppression},
         "the drug decides what a treatment does; choose one with `drug`, or describe it in a "
         "[[drug]]"},
    Lack{{Capability::never_treated},
         "`correlation` decides who misses every round; give that instead"},
    Lack{{Capability::follow_up},
         "its searches follow reported cases; give tests_per_case, or trigger_cases"},
    Lack{{Capability::importation_by_cases},
         "people are exposed elsewhere day by day; give a daily `rate`"}};

}  // namespace fadeout::individuals::schema

// Describes the Imperial College model to the rest of the program.
#include "models/imperial/events/village.hpp"
#include "models/imperial/keys.hpp"
#include "models/imperial/system.hpp"
#include "simulation/model.hpp"

namespace fadeout {
namespace {

using namespace imperial;
namespace own = imperial::keys;

template <std::size_t N>
constexpr std::array<const Parameter*, N> keys_in(const std::array<Parameter, N>& parameters) {
  std::array<const Parameter*, N> all{};
  for (std::size_t i = 0; i < N; ++i) all[i] = &parameters[i];
  return all;
}

constexpr auto parameters = joined(
    std::array{&own::eir, &own::treatment_coverage, &own::treatment_cost, &own::rainfall,
               &own::rainfall_floor, &own::rain_mean},
    keys_in(own::rain_waves), keys_of(own::human), keys_of(own::entomology),
    keys_in(own::correlations), std::array{&own::rain_memory_days, &own::eir_treatment_coverage});
constexpr std::array transmission{&own::eir};

// The values of a preset are in the order of its keys.
constexpr auto species_keys = joined(keys_of(own::species), std::array{&own::share});
constexpr std::array gambiae{1.0 / 3, 0.69, 0.132, 0.92, 0.85, 0.90};
constexpr std::array arabiensis{1.0 / 3, 0.69, 0.132, 0.71, 0.80, 0.86};
constexpr std::array funestus{1.0 / 3, 0.69, 0.112, 0.94, 0.78, 0.87};
constexpr std::array stephensi{1.0 / 3, 0.69, 0.112, 0.21, 0.52186, 0.4776};
constexpr std::array koliensis{1.0 / 3, 0.68, 0.1666667, 0.5, 0.9, 0.5};
constexpr std::array species{Preset{"gambiae", gambiae}, Preset{"arabiensis", arabiensis},
                             Preset{"funestus", funestus}, Preset{"stephensi", stephensi},
                             Preset{"koliensis", koliensis}};

constexpr auto drug_keys =
    joined(keys_of(own::drug), std::array{&own::resistant_share, &own::early_failure,
                                          &own::slow_clearance, &own::slow_clearance_days});
constexpr std::array al{0.95, 0.05094, 11.3, 10.6};
constexpr std::array dha_pqp{0.95, 0.09434, 4.4, 28.1};
constexpr std::array sp_aq{0.9, 0.32, 4.3, 38.1};
constexpr std::array sp{0.9, 0.32, 2.516, 46.68};
constexpr std::array drug_presets{Preset{"AL", al}, Preset{"DHA-PQP", dha_pqp},
                                  Preset{"SP-AQ", sp_aq}, Preset{"SP", sp}};
constexpr ProductKind drugs{"drug", drug_keys, drug_presets};

constexpr auto vaccine_keys = joined(keys_of(own::vaccine), keys_of(own::booster));
// clang-format off
constexpr std::array rtss{
    0.93, 0.74, 99.4, 6.37008, 0.35, 2.37832, 1.00813, 3.74502, 0.341185, 6.30365, 0.396515,
    5.56277, 0.35, 1.03431, 1.02735};
constexpr std::array r21{
    0.87, 0.91, 471.0, 9.3199677, 0.8387902, 0.8071676, 0.6010363, 3.7996007, 0.1618982, 6.2820200, 0.4549185,
    9.2372858, 0.7188541, 0.07140337, 0.54175154};
// clang-format on
constexpr std::array vaccine_presets{Preset{"RTSS", rtss}, Preset{"R21", r21}};
constexpr ProductKind vaccines{"vaccine", vaccine_keys, vaccine_presets};
constexpr std::array products{&drugs, &vaccines};

constexpr std::array timing{&own::start, &own::every, &own::rounds, &own::end};
constexpr auto of_any_round =
    joined(timing, std::array{&own::uptake, &own::correlation, &own::unit_cost});
constexpr std::array ages{&own::min_age, &own::max_age};
constexpr auto net_effects = keys_of(own::net);
constexpr auto net_keys =
    joined(of_any_round, net_effects,
           std::array{&own::retention_days, &own::retention_half_life, &own::retention_shape,
                      &own::use, &own::resistance, &own::net_product});
constexpr auto spray_effects = keys_of(own::spray);
constexpr auto spray_keys =
    joined(of_any_round, spray_effects, std::array{&own::effect_days, &own::spray_product});
constexpr std::array larval_effects{&own::habitat_cut};
constexpr auto larval_keys = joined(timing, larval_effects, std::array{&own::unit_cost});
constexpr auto mass_treatment_keys = joined(of_any_round, ages, std::array{&own::at_age});
constexpr auto vaccination_keys =
    joined(of_any_round, ages,
           std::array{&own::at_age, &own::second_dose_days, &own::third_dose_days, &own::boosters,
                      &own::booster_coverage, &own::booster_days, &own::booster_day_of_year,
                      &own::min_wait_days},
           keys_in(own::coverage_of_booster));
constexpr auto case_treatment_keys =
    joined(timing, std::array{&own::case_coverage, &own::unit_cost});
constexpr std::array importation_keys{&own::start, &own::rounds, &own::end, &own::import_rate};

constexpr InterventionType type_of(std::string_view name, ParameterTable all,
                                   ParameterTable by_species = {}, ProductKey product = {}) {
  return {name, all, name == "larval_control", by_species, product, true};
}

constexpr std::array interventions{type_of("bed_nets", net_keys, net_effects),
                                   type_of("spraying", spray_keys, spray_effects),
                                   type_of("mass_treatment", mass_treatment_keys, {}, {&drugs}),
                                   type_of("vaccine", vaccination_keys, {}, {&vaccines}),
                                   type_of("case_treatment", case_treatment_keys, {}, {&drugs}),
                                   type_of("importation", importation_keys),
                                   type_of("larval_control", larval_keys, larval_effects)};

/// The names that malariasimulation gives the values of its posterior draws.
constexpr Alias aliases[]{{"ad", "detection_age_days"},       {"av", "severe_age_days"},
                          {"b0", "infection_chance"},         {"cd", "clinical_infectivity"},
                          {"cu", "subpatent_infectivity"},    {"d1", "detection_floor"},
                          {"du", "subpatent_days"},           {"fd0", "detection_at_birth"},
                          {"fv0", "severe_at_birth"},         {"gamma1", "infectivity_shape"},
                          {"gammad", "detection_age_shape"},  {"gammav", "severe_age_shape"},
                          {"ib0", "infection_half_immunity"}, {"ic0", "clinical_half_immunity"},
                          {"id0", "detection_half_immunity"}, {"iv0", "severe_half_immunity"},
                          {"kb", "infection_shape"},          {"kc", "clinical_shape"},
                          {"kd", "detection_shape"},          {"kv", "severe_shape"},
                          {"pcm", "clinical_maternal_share"}, {"phi0", "clinical_chance"},
                          {"phi1", "clinical_floor"},         {"pvm", "severe_maternal_share"},
                          {"rm", "clinical_maternal_days"},   {"rvm", "severe_maternal_days"},
                          {"theta0", "severe_chance"},        {"theta1", "severe_floor"},
                          {"ub", "infection_boost_days"},     {"uc", "clinical_boost_days"},
                          {"ud", "detection_boost_days"},     {"uv", "severe_boost_days"}};

constexpr Capabilities capabilities{Capability::individual_kernel,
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
                                    Capability::severe_disease};

constexpr std::array lacks{
    Lack{{Capability::binomial_kernel, Capability::deterministic_kernel},
         "each person has an age and immunities of their own, so a large population must stand in "
         "for a run without chance"},
    Lack{{Capability::fit},
         "it has no fast prediction without chance; to match a survey, give its prevalence, ages "
         "and day under [calibrate] and use `fadeout run`"},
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
    Lack{{Capability::importation_by_cases},
         "people are exposed elsewhere day by day; give a daily `rate`"}};

}  // namespace

Model imperial_model() {
  return {.schema = {.model = "imperial",
                     .parameters = parameters,
                     .vector = species_keys,
                     .interventions = interventions,
                     .transmission = transmission,
                     .capabilities = capabilities,
                     .lacks = lacks,
                     .species = species,
                     .products = products,
                     .product = {&drugs, "AL"},
                     .aliases = aliases},
          .outcomes = own_outcomes(),
          .series = own_series(),
          .prevalence_steps = 10,
          .make_system = ImperialSystem<EventVillage>::make,
          .since = programme_revision,
          .draws_spending = true};
}

}  // namespace fadeout

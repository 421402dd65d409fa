// Holds the event kernel to the plain one, by the whole distribution of every figure. The villages
// are small and the parameters exaggerated, so that each piece of the model decides some figure.
#include <algorithm>

#include "individuals/runs.hpp"
#include "stats/interval.hpp"

namespace fadeout::test {
namespace {

const std::string fast_course = R"(
  output = { every = 10, elimination_days = 20, age_groups = [[0, 0.1], [0, 2], [1, 200]] }
  [parameters]
  clinical_days = 2
  treated_days = 4
  asymptomatic_days = 5
  subpatent_days = 3
  liver_days = 2
  gametocyte_days = 1.5
  extrinsic_days = 3
  exposure_variance = 0.8
)";

TEST_CASE("The kernels agree on death rates by age, which change", "[individuals]") {
  check_kernels_agree(R"(population = 40
    days = 60
    demography.rows = { columns = ["day", "age_to", "death_rate"], all = "0 0.05 30;0 1.05 1;0 1.2 4;30 0.1 2;30 1.1 12" }
    )" + fast_course + "eir = 100",
                      1500);
}

TEST_CASE("The kernels agree on resistance to drugs, and on perennial chemoprevention",
          "[individuals]") {
  check_kernels_agree(R"(population = 40
    days = 60
    confirm = ["death_rate", "age_to"]
    demography = { age_to = [0.3], death_rate = [6] }
    drug = [{ name = "AL", resistant_share = 0.8, slow_clearance = 0.7, slow_clearance_days = 25, prophylaxis_days = 2 },
            { name = "SP", resistant_share = 0.9, early_failure = 0.4, slow_clearance = 0.5, slow_clearance_days = 1, prophylaxis_days = 5 }]
    series = [{ parameter = "AL.early_failure", interpolation = "step", days = [0, 30], values = [0.1, 0.8] }]
    intervention = [{ name = "pmc", type = "mass_treatment", drug = "SP", at_age = [0.02, 0.05, 0.1], on = [5, 40], coverage = [0.8, 0.3], correlation = 0.5 },
                    { type = "mass_treatment", drug = "AL", start = 18, coverage = 0.7 }]
    )" + fast_course + "eir = 300\ntreatment_coverage = 0.7",
                      1500);
}

TEST_CASE("The kernels agree on pooled nets, sprays that end, and larval control",
          "[individuals]") {
  check_kernels_agree(R"(population = 40
    days = 60
    intervention = [{ name = "early", type = "bed_nets", every = 1, rounds = 25, coverage = 0.001 },
                    { type = "bed_nets", start = 26, every = 3, coverage = 0.2, insecticide_days = 6, retention_days = 20, death_chance = 0.1, repel_chance = 0.9, old_repel_chance = 0 },
                    { type = "spraying", on = [5, 35], coverage = 0.7, product = "ddt", effect_days = 8 },
                    { type = "larval_control", on = [10, 14], habitat_cut = [1, -1], unit_cost = 2 }]
    )" + fast_course + "eir = 300",
                      1500);
}

TEST_CASE("The kernels agree on bites, immunity and competing hazards", "[individuals]") {
  check_kernels_agree("population = 40\ndays = 60\n" + fast_course + R"(
    eir = 200
    infection_chance = 0.95
    infection_floor = 0.05
    infection_half_immunity = 3
    infection_immunity_days = 10
    infection_boost_days = 2.5
    clinical_half_immunity = 2.5
    clinical_immunity_days = 14
    clinical_boost_days = 3
    severe_chance = 0.9
    severe_immunity_days = 11
    severe_boost_days = 7
    detection_half_immunity = 1
    detection_shape = 3
    detection_immunity_days = 12
    detection_boost_days = 5
    detection_age_days = 3000
    subpatent_infectivity = 0.03
    )",
                      3000);
}

TEST_CASE("The kernels agree on ageing, deaths and maternal immunity", "[individuals]") {
  check_kernels_agree("population = 40\ndays = 60\ninitial.burn_in_days = 20\n" + fast_course + R"(
    eir = 400
    life_days = 365
    age_biting_days = 60
    clinical_half_immunity = 4
    clinical_maternal_share = 0.5
    clinical_maternal_days = 12
    severe_half_immunity = 5
    severe_maternal_share = 1
    severe_maternal_days = 20
    severe_age_days = 40
    detection_age_days = 100
    [[intervention]]
    type = "vaccine"
    vaccine = "R21"
    at_age = 0.02
    second_dose_days = 3
    third_dose_days = 6
    coverage = 0.7
    [[vaccine]]
    name = "inert"
    preset = "R21"
    max_efficacy = 0
    [[intervention]]
    name = "doses that end with a death"
    type = "vaccine"
    vaccine = "inert"
    min_age = 0.2
    second_dose_days = 30
    third_dose_days = 55
    coverage = 1
    [[intervention]]
    type = "bed_nets"
    start = 40
    coverage = 0.5
    )",
                      2500);
}

TEST_CASE("The kernels agree on treatment and mass treatment", "[individuals]") {
  check_kernels_agree("population = 40\ndays = 60\n" + fast_course + R"(
    eir = 120
    clinical_half_immunity = 1000
    clinical_chance = 0.5
    treatment_coverage = 0.6
    treatment_cost = 3
    correlation_mass_treatment_chemoprevention = -0.7
    [[drug]]
    name = "AL"
    efficacy = 0.7
    infectivity_factor = 0.5
    prophylaxis_days = 6
    [[drug]]
    name = "brief"
    efficacy = 0.8
    infectivity_factor = 0.3
    prophylaxis_days = 2.5
    prophylaxis_shape = 2
    [[intervention]]
    type = "mass_treatment"
    drug = "brief"
    on = [0, 10, 19]
    coverage = [0.9, 0.5, 0.7]
    correlation = 0.7
    unit_cost = 1
    [[intervention]]
    name = "smc"
    type = "mass_treatment"
    drug = "AL"
    on = [19, 30]
    min_age = 1
    max_age = 20
    coverage = 0.6
    correlation = 0.9
    [[intervention]]
    type = "case_treatment"
    drug = "brief"
    start = 41
    coverage = 0.9
    unit_cost = 10
    )",
                      3000);
}

TEST_CASE("The kernels agree on nets and spraying against several species", "[individuals]") {
  check_kernels_agree("population = 30\ndays = 60\n" + fast_course + R"(
    eir = 150
    correlation_nets_spraying = 0.8
    [[vector]]
    species = "funestus"
    share = 0.6
    [[vector]]
    species = "stephensi"
    [[intervention]]
    type = "bed_nets"
    on = [0, 15, 40]
    coverage = [0.6, 0.4, 0.3]
    correlation = 0.5
    death_chance = [0.05, 0.1, 0.2]
    repel_chance = 0.8
    old_repel_chance = 0.1
    insecticide_days = 15
    retention_days = 12
    stephensi.repel_chance = 0.1
    unit_cost = 1
    [[intervention]]
    type = "spraying"
    on = [10, 30]
    coverage = 0.3
    correlation = 0.6
    death_logit = -1
    death_slope = -0.2
    feeding_slope = 0.15
    unit_cost = 2
    )",
                      1500);
}

TEST_CASE("The kernels agree on vaccines", "[individuals]") {
  check_kernels_agree("population = 30\ndays = 60\n" + fast_course + R"(
    eir = 150
    [[vaccine]]
    name = "quick"
    preset = "RTSS"
    efficacy_shape = 2
    log_titre = 6
    log_titre_sd = 1.5
    logit_short_share = 1
    log_short_days = 0.7
    log_long_days = 2
    booster_log_titre = 8
    [[intervention]]
    type = "vaccine"
    vaccine = "quick"
    on = [0, 14, 45]
    min_age = 2
    coverage = 0.7
    second_dose_days = 2
    third_dose_days = 5
    booster_day_of_year = 28
    booster_days = 9
    booster_coverage = [0.7, 0.5]
    min_wait_days = 10
    unit_cost = 1
    [[intervention]]
    type = "importation"
    rate = 6
    )",
                      2500);
}

TEST_CASE("The kernels agree on the antibodies that a bite and a journey meet", "[individuals]") {
  check_kernels_agree("population = 20\ndays = 20\n" + fast_course + R"(
    eir = 2000
    infection_chance = 0.99
    infection_floor = 1
    clinical_chance = 0
    [[vaccine]]
    name = "all or none"
    preset = "R21"
    max_efficacy = 1
    efficacy_shape = 9
    log_titre = 6.5
    log_titre_sd = 5
    [[intervention]]
    type = "vaccine"
    vaccine = "all or none"
    coverage = 1
    second_dose_days = 1
    third_dose_days = 2
    [[intervention]]
    type = "importation"
    rate = 15
    )",
                      500);
}

TEST_CASE("The kernels agree on fade-out, importation and linked places", "[individuals]") {
  check_kernels_agree("days = 60\n" + fast_course + R"(
    eir = 20
    clinical_infectivity = 0.5
    [[vector]]
    species = "gambiae"
    death_rate = 0.7
    [[place]]
    name = "north"
    population = 8
    [[place]]
    name = "south"
    population = 12
    eir = 3
    [movement]
    from = ["north", "south"]
    to = ["south", "north"]
    share = [0.1, 0.3]
    [[intervention]]
    type = "importation"
    places = ["south"]
    rate = 0.4
    end = 15
    [[intervention]]
    type = "mass_treatment"
    drug = "AL"
    on = [8]
    coverage = 0.4
    )",
                      4000);
}

// With a mean life of 20 years, few die in a short test. So this looks at the mothers alone.
TEST_CASE("The kernels agree on who the mothers are", "[individuals]") {
  check_kernels_agree(R"(
    population = 1500
    days = 30
    output = { every = 30, age_groups = [[0, 0.08]] }
    [parameters]
    eir = 30
    life_days = 2500
    age_biting_gap = 0
    severe_chance = 1
    severe_at_birth = 1
    severe_maternal_share = 1
    severe_half_immunity = 12
    severe_shape = 6
    )",
                      250);
}

}  // namespace
}  // namespace fadeout::test

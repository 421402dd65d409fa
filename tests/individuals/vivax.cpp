// Holds vivax's start to published values, and its event kernel to the plain one by the whole
// distribution of every figure. The parameters are exaggerated, so that each piece decides some.
#include "individuals/runs.hpp"
#include "models/vivax/equilibrium.hpp"

namespace fadeout::test {
namespace {

const std::string quick_vivax = R"(
  output = { every = 10, elimination_days = 20, age_groups = [[0, 0.1], [1, 200]] }
  [parameters]
  clinical_days = 4
  treated_days = 3
  asymptomatic_days = 5
  subpatent_most_days = 12
  subpatent_least_days = 1.5
  liver_days = 2
  extrinsic_days = 3
  exposure_variance = 0.8
)";

double mean_in(const Figures& figures, const std::string& name) {
  return mean_of(figures.at(name)).mean();
}

}  // namespace

// The expected values are those of the R package malariaEquilibriumVivax 1.0.1.
TEST_CASE("Vivax starts from the published equilibrium", "[individuals]") {
  using namespace individuals;
  const individuals::Plan plan =
      plan_of(of_vivax + "population = 10000\ndays = 9\nparameters.eir = 5");
  const Start& start = *plan.places[0].start;
  CHECK(start.species[0].infection_rate == Approx(0.008698814).epsilon(1e-6));
  CHECK(start.species[0].undisturbed[0].adults == Approx(21897.10).epsilon(1e-6));
  CHECK(start.species[0].capacity == Approx(83504.54).epsilon(1e-6));
  const auto& equilibrium = static_cast<const vivax::Equilibrium&>(*start.people);
  const auto cells = equilibrium.cells(2, 50);
  const double share = cells[2].up_to.back() - cells[1].up_to.back();
  CHECK(share == Approx(0.02828285).epsilon(1e-5));
  CHECK(cells[2].parasite_immunity == Approx(7.502594).epsilon(1e-6));
  CHECK(cells[2].clinical_immunity == Approx(18.97116).epsilon(1e-6));
  CHECK((cells[2].up_to[0] - cells[1].up_to.back()) / share == Approx(0.3770260).epsilon(1e-5));
  CHECK(equilibrium.draw(2, 0, 0.5).maternal_parasite == Approx(3.311878).epsilon(1e-6));
  CHECK(equilibrium.draw(2, 36, 0.5).maternal_clinical == Approx(11.14057).epsilon(1e-6));
}

// The expected values and their errors are of `eir20` in tests/data/vivax-reference.csv.
TEST_CASE("The plain kernel of vivax gives the reference's first year", "[individuals]") {
  const Figures found =
      figures_of(of_vivax + "population = 5000\ndays = 365\nreplicates = 8\nparameters.eir = 20",
                 People::plainly);
  for (const auto& [name, factor, mean, error] :
       {std::tuple("prevalence", 1, 0.129969, 0.001),
        std::tuple("true_prevalence", 1, 0.413664, 0.00137),
        std::tuple("clinical_incidence", 365, 0.832767, 0.0146),
        std::tuple("incidence", 365, 23.9963, 0.0737),
        std::tuple("relapse_incidence", 365, 20.5697, 0.0688),
        std::tuple("hypnozoite_prevalence", 1, 0.685484, 0.00181),
        std::tuple("hypnozoite_batches", 1, 2.59315, 0.00934),
        std::tuple("eir", 1, 20.3204, 0.0322)}) {
    double sum = 0;
    for (int day = 5; day <= 365; day += 5)
      sum += mean_in(found, fmt::format("{} 0 on day {}", name, day));
    CAPTURE(name);
    CHECK(factor * sum / 73 == within(4 * std::hypot(1.3 * error, 0.005 * mean), mean));
  }
}

TEST_CASE("Carriers relapse without mosquitoes, and fade-out waits for the last of them",
          "[individuals]") {
  const People kernel = GENERATE(People::by_events, People::plainly);
  const Figures found = figures_of(of_vivax + R"(population = 60
    days = 500
    replicates = 300
    output.every = 1
    parameters = { eir = 20, mosquito_factor = 0, max_batches = 1, hypnozoite_days = 100, patent_chance = 0, patent_least_chance = 0, subpatent_most_days = 1e5, subpatent_least_days = 1e5 }
    intervention = [{ type = "mass_treatment", drug = "blood", on = [400], coverage = 1 }]
    drug = [{ name = "blood", preset = "CQ", efficacy = 1, prophylaxis_days = 3650 }])",
                                   kernel);
  double relapses = 0;
  double carriers = 0;
  for (int day = 1; day <= 300; ++day) {
    relapses += mean_in(found, fmt::format("relapse_incidence 0 on day {}", day));
    carriers += mean_in(found, fmt::format("hypnozoite_prevalence 0 on day {}", day - 1));
  }
  CHECK(relapses / carriers == Approx(0.0241).epsilon(0.02));
  CHECK(found.at("relapsing_cases") == found.at("new_cases"));
  CHECK(mean_in(found, "true_prevalence 0 on day 500") == 0);
  for (std::size_t run = 0; const double batches : found.at("hypnozoite_batches 0 on day 500"))
    CHECK(found.at("fadeout_probability")[run++] == (batches == 0 ? 1 : 0));
  CHECK(mean_in(found, "fadeout_probability") == Approx(0.8).margin(0.19));
}

TEST_CASE("Those who may not have radical cure are the same in every round", "[individuals]") {
  const Figures found = figures_of(of_vivax + R"(population = 2000
    days = 20
    replicates = 20
    output.every = 10
    parameters = { eir = 20, mosquito_factor = 0, hypnozoite_days = 1e5, life_days = 1e5 }
    intervention = [{ type = "mass_treatment", drug = "CQ+TQ", start = 11, every = 1, coverage = 1 }]
    drug = [{ name = "CQ+TQ", liver_eligible = 0.7 }])",
                                   People::by_events);
  CHECK(mean_in(found, "hypnozoite_prevalence 0 on day 20") /
            mean_in(found, "hypnozoite_prevalence 0 on day 10") ==
        Approx(0.3).margin(0.01));
}

TEST_CASE("The kernels of vivax agree on bites, batches, immunity and competing hazards",
          "[individuals]") {
  check_kernels_agree(of_vivax + "population = 40\ndays = 60\n" + quick_vivax + R"(
    eir = 150
    infection_chance = 0.4
    relapse_days = 7
    hypnozoite_days = 9
    max_batches = 3
    parasite_boost_days = 4.5
    parasite_immunity_days = 12
    patent_half_immunity = 1.5
    subpatent_half_immunity = 1.2
    clinical_boost_days = 2
    clinical_immunity_days = 10
    clinical_half_immunity = 2.5
    )",
                      3000);
}

TEST_CASE("The kernels of vivax agree on births, maternal immunity and nets", "[individuals]") {
  check_kernels_agree(of_vivax + "population = 40\ndays = 60\ninitial.burn_in_days = 20\n" + R"(
    confirm = ["death_rate", "age_to"]
    demography = { age_to = [0.4], death_rate = [8] }
    intervention = [{ name = "early", type = "bed_nets", every = 1, rounds = 25, coverage = 0.001 },
                    { type = "bed_nets", start = 26, every = 6, coverage = 0.3, insecticide_days = 9, retention_days = 20, death_chance = 0.05, repel_chance = 0.9, old_repel_chance = 0 }]
    )" + quick_vivax + R"(
    eir = 400
    age_biting_days = 60
    clinical_maternal_share = 0.8
    clinical_maternal_days = 15
    parasite_boost_days = 1
    patent_half_immunity = 4
    subpatent_half_immunity = 4
    clinical_half_immunity = 1.5
    clinical_boost_days = 20
    )",
                      2000);
}

TEST_CASE("The kernels of vivax agree on drugs for the blood and the liver", "[individuals]") {
  check_kernels_agree(of_vivax + R"(population = 40
    days = 60
    drug = [{ name = "one", efficacy = 0.6, infectivity_factor = 0.3, prophylaxis_days = 3, prophylaxis_shape = 2, liver_efficacy = 0.7, liver_prophylaxis_days = 14, liver_prophylaxis_shape = 2, liver_eligible = 0.6 },
            { name = "two", efficacy = 0.5, infectivity_factor = 0.9, prophylaxis_days = 6, prophylaxis_shape = 1, liver_efficacy = 0.4, liver_eligible = 0.9 }]
    intervention = [{ type = "mass_treatment", drug = "two", on = [0, 19, 30], coverage = 0.8, correlation = 0.5, unit_cost = 1 },
                    { name = "again", type = "mass_treatment", drug = "one", on = [19, 39], coverage = 0.7 }]
    )" + quick_vivax + R"(
    eir = 100
    relapse_days = 10
    hypnozoite_days = 60
    max_batches = 4
    patent_half_immunity = 1e4
    clinical_half_immunity = 1e4
    clinical_chance = 0.5
    treatment_coverage = 0.7
    treatment_cost = 2
    drug = "one"
    )",
                      3000);
}

TEST_CASE("The kernels of vivax agree that no drug passes from the dead to a newborn",
          "[individuals]") {
  check_kernels_agree(of_vivax + R"(population = 40
    days = 40
    confirm = ["death_rate", "age_to"]
    demography = { age_to = [0.03], death_rate = [8] }
    drug = [{ name = "lasting", preset = "CQ+TQ", liver_efficacy = 1, prophylaxis_days = 99, liver_prophylaxis_days = 99 }]
    intervention = [{ type = "mass_treatment", drug = "lasting", every = 1, end = 20, coverage = 1 },
                    { type = "importation", rate = 20 }]
    parameters.eir = 1
    )",
                      300);
}

TEST_CASE("The kernels of vivax agree on imported batches, linked places and fade-out",
          "[individuals]") {
  check_kernels_agree(of_vivax + R"(days = 80
    vector = [{ species = "gambiae", death_rate = 0.7 }]
    place = [{ name = "north", population = 8 }, { name = "south", population = 12, eir = 3 }]
    movement = { from = ["north", "south"], to = ["south", "north"], share = [0.1, 0.3] }
    intervention = [{ type = "importation", places = ["south"], rate = 1.5, end = 6 },
                    { type = "larval_control", start = 35, habitat_cut = 1 }]
    )" + quick_vivax + R"(
    eir = 20
    relapse_days = 4
    hypnozoite_days = 10
    patent_half_immunity = 1e4
    clinical_half_immunity = 1e4
    treatment_coverage = 0.3
    reporting = 0.4
    )",
                      4000);
}

}  // namespace fadeout::test

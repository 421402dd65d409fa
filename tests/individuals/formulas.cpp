// Holds the parts that both kernels share, and that the reference does not cover, to their
// formulas.
#include <numbers>

#include "individuals/participation.hpp"
#include "individuals/runs.hpp"
#include "stats/interval.hpp"

namespace fadeout::test {
namespace {

double mean_figure(const Figures& figures, const std::string& name) {
  return mean_of(figures.at(name)).mean();
}

TEST_CASE("Uptake has its coverage, and its correlation between rounds and between kinds",
          "[individuals]") {
  const individuals::Plan plan = plan_of(R"(
    population = 10
    days = 10
    parameters = { eir = 1, correlation_nets_vaccine = -0.6, correlation_nets_spraying = 1, correlation_spraying_vaccine = -0.6 }
    intervention = [{ type = "bed_nets", on = [1, 2], coverage = [0.5, 0.15], correlation = 0.8 },
                    { type = "vaccine", vaccine = "R21", start = 3, coverage = 0.5, correlation = 0.5 },
                    { type = "spraying", start = 4, coverage = 0.5, correlation = 1 }])");
  const individuals::PlacePlan& place = plan.places[0];
  constexpr std::uint32_t people = 200'000;
  Stream stream({3}, Purpose::interventions);
  const auto share_in_both = [&](std::size_t one, std::size_t other) {
    double count = 0;
    for (std::uint32_t who = 0; who < people; ++who) {
      const auto takes = [&](std::size_t round) {
        return takes_part(place.rounds[round].uptake, place.conditions.willingness, {3}, who,
                          stream);
      };
      count += takes(one) && takes(other) ? 1 : 0;
    }
    return count / people;
  };
  // This is the chance that two normal variates are both below their medians.
  const auto both_below = [](double correlation) {
    return 0.25 + std::asin(correlation) / (2 * std::numbers::pi);
  };
  CHECK(share_in_both(0, 0) == within(0.005, both_below(0.8)));
  CHECK(share_in_both(0, 2) == within(0.005, both_below(-0.6 * std::sqrt(0.8 * 0.5))));
  CHECK(share_in_both(0, 3) == within(0.005, both_below(std::sqrt(0.8))));
  CHECK(share_in_both(3, 3) == within(0.005, 0.5));
  double takers = 0;
  for (std::uint32_t who = 0; who < people; ++who)
    takers +=
        takes_part(place.rounds[1].uptake, place.conditions.willingness, {3}, who, stream) ? 1 : 0;
  CHECK(takers / people == within(0.004, 0.15));
}

TEST_CASE("Nets are kept for an exponential time, or by their half-life", "[individuals]") {
  const std::string text = R"(
    population = 20000
    days = 300
    replicates = 5
    output.every = 50
    parameters.eir = 0
    intervention = [{ name = "nets", type = "bed_nets", start = 50, coverage = 0.8 }])";
  const Figures exponential = figures_of(text, People::by_events, {"nets.retention_days=100"});
  const Figures curved = figures_of(text, People::by_events,
                                    {"nets.retention_half_life=100", "nets.retention_shape=5"});
  CHECK(mean_figure(exponential, "net_use 0 on day 0") == 0);
  for (const int days : {0, 50, 100, 200}) {
    const std::string name = fmt::format("net_use 0 on day {}", 50 + days);
    CHECK(mean_figure(exponential, name) == within(0.007, 0.8 * std::exp(-(days + 0.5) / 100)));
    const double square = std::pow((days + 0.5) / 100, 2) / (1 + 5 / std::numbers::ln2);
    CHECK(mean_figure(curved, name) == within(0.007, 0.8 * std::exp(-5 * square / (1 - square))));
  }
}

TEST_CASE("A seasonal booster waits for its day of the year", "[individuals]") {
  const individuals::Vaccination course{.second_dose_days = 30,
                                        .third_dose_days = 70,
                                        .min_wait_days = 20,
                                        .boosters = {{365, 1}, {400, 1}},
                                        .booster_day_of_year = 100};
  CHECK(days_to_next_dose(course, 0, 0) == 30);
  CHECK(days_to_next_dose(course, 1, 0) == 40);
  CHECK(days_to_next_dose(course, 2, 79) == 21);
  CHECK(days_to_next_dose(course, 2, 80) == 385);
  CHECK(days_to_next_dose(course, 2, 101) == 364);
  CHECK(days_to_next_dose(course, 3, 100) == 400);
}

TEST_CASE("Two drugs share the clinical cases, and replace the usual treatment", "[individuals]") {
  const Figures figures = figures_of(R"(
    population = 5000
    days = 100
    replicates = 20
    parameters = { eir = 20, treatment_coverage = 0.9, treatment_cost = 1000 }
    intervention = [{ name = "a", type = "case_treatment", drug = "AL", coverage = 0.2, unit_cost = 1 },
                    { name = "b", type = "case_treatment", drug = "SP-AQ", coverage = 0.5, unit_cost = 4 }])",
                                     People::by_events);
  const double cases = mean_figure(figures, "clinical_cases");
  CHECK(mean_figure(figures, "doses") / cases == within(0.02, 0.7));
  CHECK(mean_figure(figures, "cost") / cases == within(0.07, 2.2));
}

TEST_CASE("A band of all ages has everyone's days, also those of the dead", "[individuals]") {
  const Figures figures = figures_of(R"(
    population = 300
    days = 100
    replicates = 1
    output = { every = 100, age_groups = [[0, 200]] }
    parameters = { eir = 50, life_days = 365 })",
                                     People::by_events);
  CHECK(mean_figure(figures, "clinical_incidence_by_age 0 on day 100") ==
        within(1e-12, mean_figure(figures, "clinical_cases") / 30'000));
}

TEST_CASE("Imported cases come at their rate, and cause introduced ones", "[individuals]") {
  const Figures figures = figures_of(R"(
    population = 2000
    days = 200
    replicates = 200
    parameters.eir = 1e-4
    intervention = [{ type = "importation", rate = 0.1, start = 11, end = 110 }])",
                                     People::by_events);
  CHECK(mean_figure(figures, "imported_cases") == within(1, 10));
  CHECK(mean_figure(figures, "introduced_cases") > 3 * mean_figure(figures, "indigenous_cases"));
  CHECK(mean_figure(figures, "indigenous_cases") > 0);
}

TEST_CASE("Places that mix evenly behave as one village", "[individuals]") {
  const std::string common =
      "days = 200\nreplicates = 300\noutput.every = 200\nparameters.eir = 10\n";
  const std::string nets = "\nintervention = [{ type = 'bed_nets', coverage = 0.6";
  const Figures village = figures_of(common + "population = 1000" + nets + "}]", People::by_events);
  const Figures region = figures_of(common + R"(
    place = [{ name = "a", population = 250 }, { name = "b", population = 750 }]
    movement = { from = ["a", "b"], to = ["b", "a"], share = [0.75, 0.25] })" +
                                        nets + "}]",
                                    People::by_events);
  for (const std::string name :
       {"eir 0 on day 200", "final_prevalence", "clinical_cases", "new_cases"}) {
    const double error = std::sqrt(2 * mean_of(village.at(name)).variance() / 300);
    CHECK(mean_figure(region, name) == within(4.5 * error, mean_figure(village, name)));
  }
  CHECK(mean_figure(region, "imported_cases in place 0") /
            mean_figure(region, "new_cases in place 0") ==
        within(0.02, 0.75));
}

TEST_CASE("The plain kernel gives the reference's first year", "[individuals]") {
  // The expected values are those of "treatment" in tests/data/imperial-reference.csv.
  const Figures figures = figures_of(R"(
    population = 10000
    days = 365
    replicates = 3
    output.every = 365
    parameters = { eir = 20, treatment_coverage = 0.4 })",
                                     People::plainly);
  CHECK(mean_figure(figures, "clinical_cases") / 10000 == within(0.04, 0.657883));
  CHECK(mean_figure(figures, "severe_cases") / 10000 == within(0.0006, 0.00809887));
  CHECK(mean_figure(figures, "eir 0 on day 365") == within(1, 20.3761));
}

}  // namespace
}  // namespace fadeout::test

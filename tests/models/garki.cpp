#include <fmt/format.h>

#include <numeric>

#include "compartments/binomial/state.hpp"
#include "models/garki/dynamics.hpp"
#include "support/catch.hpp"
#include "support/simulate.hpp"

namespace fadeout::test {
namespace {

const std::string garki = R"(
  model = "garki"
  kernel = "deterministic"
  days = 1
  initial.equilibrium = true
  parameters.vectorial_capacity = 1
)";

const std::string seasonal_garki = garki + R"(
  season = [{ name = "dry", days = 240, vectorial_capacity = 0.1 },
            { name = "wet", days = 125, vectorial_capacity = 4 }]
)";

double endemic_level(double capacity, int window) {
  return simulate(garki, {fmt::format("vectorial_capacity={}", capacity),
                          fmt::format("contact_window_days={}", window)})
      .mean(0);
}

double halving_cut(int window) {
  const double half = endemic_level(8, window) / 2;
  double low = 1;
  double high = 300;
  while (high - low > 0.01)
    (endemic_level(16 / (low + high), window) > half ? low : high) = (low + high) / 2;
  return low;
}

}  // namespace

TEST_CASE("Garki's equilibria are the reference values", "[models]") {
  const auto [capacity, with_5, with_1] =
      GENERATE(table<double, double, double>({{0.05, 0.298192, 0.301668},
                                              {1, 0.497002, 0.502140},
                                              {8, 0.573947, 0.659827},
                                              {100, 0.594053, 0.794855}}));
  CHECK(endemic_level(capacity, 5) == within(1e-6, with_5));
  CHECK(endemic_level(capacity, 1) == within(1e-6, with_1));
}

TEST_CASE("halving Garki's prevalence from a capacity of 8 takes the reference cut", "[models]") {
  CHECK(halving_cut(5) == within(0.5, 168));
  CHECK(halving_cut(1) == within(0.5, 140));
}

TEST_CASE("infection persists just above the critical capacity, and not below", "[models]") {
  const double critical = simulate(garki).facts[0].value;
  CHECK(critical == within(0.0005, 0.022));
  CHECK(endemic_level(0.99 * critical, 5) < 1e-9);
  CHECK(endemic_level(1.01 * critical, 5) > 1e-3);
}

TEST_CASE("the run-in ends on a cycle that repeats", "[models]") {
  const SimulatedRuns run = simulate(seasonal_garki, {"days=730"});
  CHECK(run.range(0, 365).second > run.range(0, 365).first + 0.1);
  for (std::size_t channel = 2; channel < run.outputs.channel_count(); ++channel) {
    for (const int day : {0, 7, 100, 300})
      CHECK(run.mean(day + 365, channel) == Approx(run.mean(day, channel)).epsilon(1e-8));
  }
}

TEST_CASE("species add up to the vectorial capacity", "[models]") {
  const SimulatedRuns run = simulate(R"(
    model = "garki"
    kernel = "deterministic"
    days = 1
    initial.equilibrium = true
    vector = [{ mosquito_density = 3, man_biting_habit = 0.3, mosquito_survival = 0.819 },
              { mosquito_density = 1, man_biting_habit = 0.5, mosquito_survival = 0.889, extrinsic_days = 17 }])");
  const double capacity = 3 * 0.09 * std::pow(0.819, 10) / -std::log(0.819) +
                          0.25 * std::pow(0.889, 17) / -std::log(0.889);
  CHECK(run.mean(0) == Approx(endemic_level(capacity, 5)).epsilon(1e-8));
}

TEST_CASE("Garki's stochastic means approach the deterministic run as the population grows",
          "[models]") {
  const std::string kernel = GENERATE("individual", "binomial");
  const Overrides start{"initial.prevalence=0.05", "days=500", "death_rate=0.002"};
  const SimulatedRuns limit = simulate(seasonal_garki, start);
  const auto with = [&](Overrides more) {
    more.insert(more.end(), start.begin(), start.end());
    more.insert(more.end(), {"kernel=" + kernel, "output.covert=true"});
    return simulate(seasonal_garki, more);
  };
  const SimulatedRuns small = with({"population=20", "replicates=1000"});
  const SimulatedRuns large = with({"population=40000", "replicates=64"});
  CHECK(std::abs(small.mean(500) - limit.mean(500)) >
        20 * std::abs(large.mean(500) - limit.mean(500)));
  for (const std::size_t channel : {0U, 1U, 3U, 4U, 5U, 6U}) {
    for (const int day : {30, 260, 300, 500}) {
      CAPTURE(kernel, channel, day);
      CHECK(large.mean(day, channel) ==
            within(5 * large.error(day, channel), limit.mean(day, channel)));
    }
  }
}

TEST_CASE("prevalence by age is right from day 0, from people and from cohorts alike", "[models]") {
  const Overrides ages{"output.age_groups=[[0, 1], [1, 5], [10, 20], [30, 60]]", "days=400"};
  const SimulatedRuns cohorts = simulate(seasonal_garki, ages);
  const SimulatedRuns people = simulate(
      seasonal_garki, {ages[0], ages[1], "kernel=individual", "population=20000", "replicates=40"});
  for (std::size_t group = 0; group < 4; ++group) {
    for (const int day : {0, 200, 400}) {
      CAPTURE(group, day);
      const std::size_t own = people.outputs.age_channel(group);
      // Cohorts stand for a month of births each.
      CHECK(people.mean(day, own) == within(4.5 * people.error(day, own) + 0.004,
                                            cohorts.mean(day, cohorts.outputs.age_channel(group))));
    }
  }
}

TEST_CASE("counts conserve people through births, deaths, queues and protection", "[models]") {
  Plan<Garki> plan;
  plan.population = 500;
  plan.days = 300;
  plan.lag = 3;
  plan.incubation = GENERATE(0, 4);
  plan.rates.assign(400, {5, 0.2, 0.1, 0.05, 0.05, 0.3, GENERATE(0.01, 0.2)});
  plan.campaign = {.regimens = {{.protection = 0, .never_treated = 0.2}},
                   .protection_loss = {0.1},
                   .strata = {0, 0.2},
                   .longest_round = 2};
  for (int day = 5; day < 290; day += 20) {
    plan.campaign.actions.insert(plan.campaign.actions.end(),
                                 {{day, Act::enrol, 0, 0.7, 2},
                                  {day, Act::dose, 0, 0, 2},
                                  {day + 1, Act::dose, 0, 0, 1},
                                  {day + 2, Act::import_cases, 0, 0, 3}});
  }
  plan.start.counts = {400, 0, 0, 0, 100};
  plan.start.history.assign(3, 0.2);
  BinomialState<Garki> counts;
  counts.start(plan, Replicates{{1}, 0, 20});
  for (; counts.day() < plan.days; counts.next_day()) {
    for (std::size_t lane = 0; lane < counts.lanes(); ++lane) {
      const auto people = counts.people().people_by_lane()(lane);
      REQUIRE(std::ranges::min(people) >= 0);
      REQUIRE(std::accumulate(people.begin(), people.end(), 0) == plan.population);
    }
  }
}

TEST_CASE("Ross's village follows his tables", "[models]") {
  const std::string ross = R"(
    model = "ross"
    population = 1000
    days = 30000
    initial.prevalence = 0.5
    parameters.infectious_fraction = 0.24)";
  const auto [a, months, limit] =
      GENERATE(table<int, std::vector<double>, double>({{100, {525.0, 544.7, 559.8, 571.0}, 600},
                                                        {60, {475.0, 454.8, 438.2, 424.4}, 333.3},
                                                        {40, {450.0, 409.5, 376.0, 347.7}, 0},
                                                        {1, {401.25, 322.2, 258.85, 208.0}, 0},
                                                        {0, {400.0, 320.0, 256.0, 204.8}, 0}}));
  const std::string mosquitoes = fmt::format("mosquitoes_per_person={}", a);
  const SimulatedRuns exact = simulate(ross, {mosquitoes, "kernel=deterministic"});
  CHECK(1000 * exact.facts[0].value == within(0.05, limit));
  CHECK(exact.facts[1].value == Approx(40));
  CHECK(exact.mean(29) == 0.5);
  for (const char* kernel : {"kernel=deterministic", "kernel=individual", "kernel=binomial"}) {
    const SimulatedRuns run =
        simulate(ross, {mosquitoes, kernel, "population=100000", "replicates=50", "days=120"});
    for (int month = 1; month <= 4; ++month) {
      CHECK(1000 * run.mean(30 * month) == within(0.051 + 4500 * run.error(30 * month),
                                                  months[static_cast<std::size_t>(month) - 1]));
    }
  }
}

}  // namespace fadeout::test

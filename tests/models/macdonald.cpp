#include <fmt/format.h>

#include "models/markov.hpp"
#include "support/catch.hpp"
#include "support/simulate.hpp"

namespace fadeout::test {
namespace {

const std::string plain_macdonald = R"(
  model = "macdonald"
  population = 1000
  days = 1000
  initial.prevalence = 0.5
  parameters.reproduction_rate = 1
)";

const std::string kankiya = R"(
  model = "macdonald"
  kernel = "deterministic"
  days = 360
  parameters = { man_biting_habit = 0.5, mosquito_survival = 0.8 }
  initial.equilibrium = true
  season = [{ name = "dry", days = 210, reproduction_rate = 1 },
            { name = "wet", days = 150, reproduction_rate = 8 }]
  intervention = [{ name = "mda", type = "mass_treatment", every = 60, coverage = 0 }]
)";

std::string text_of(const Chain& chain) {
  return fmt::format(R"(
    model = "macdonald"
    population = {}
    days = {}
    initial.prevalence = {}
    parameters = {{ reproduction_rate = {}, stability_index = {}, recovery_rate = {}, incubation_days = {} }}
    intervention = [{{ type = "mass_treatment", every = {}, coverage = {} }}])",
                     chain.people, chain.days,
                     static_cast<double>(chain.cases) / static_cast<double>(chain.people), chain.z0,
                     chain.s, chain.r, chain.i, chain.every, chain.coverage);
}

const Chain neutral{.people = 100, .cases = 50, .z0 = 1, .days = 1825};
const Chain declining{.people = 100, .cases = 50, .z0 = 0.5, .days = 1825};
const Chain delayed{.people = 8, .cases = 4, .z0 = 1.5, .r = 0.1, .i = 2, .days = 60};
const Chain treated{
    .people = 8, .cases = 4, .z0 = 3, .r = 0.1, .i = 2, .days = 60, .coverage = 0.5, .every = 10};

}  // namespace

TEST_CASE("the oracle gives the reference values", "[models]") {
  CHECK(neutral.curve().back() == within(1e-6, 0.085343));
  CHECK(declining.curve().back() == within(1e-6, 0.832068));
  CHECK(delayed.curve().back() == within(1e-6, 0.204376));
  CHECK(treated.curve().back() == within(1e-6, 0.156498));
  CHECK(Chain{60, 27, 2, 2.25, 0.005, 0, 1825}.curve().back() == Approx(1.08801e-4).epsilon(1e-5));
  CHECK(Chain{100, 45, 2, 2.25, 0.005, 0, 1825}.curve().back() == Approx(1.24977e-7).epsilon(1e-5));
}

TEST_CASE("whole fade-out curves follow the exact chain", "[models]") {
  const std::string kernel = GENERATE("individual", "binomial");
  // The longer delays reach the individual kernel's tuned path, with few cases and with many.
  const Chain chain = GENERATE(
      values<Chain>({neutral, declining, delayed, treated,
                     Chain{.people = 5, .cases = 2, .z0 = 1.5, .r = 0.1, .i = 4, .days = 80},
                     Chain{.people = 1, .cases = 1, .z0 = 1, .r = 0.2, .i = 9, .days = 50},
                     Chain{.people = 12,
                           .cases = 1,
                           .z0 = 1,
                           .r = 0.1,
                           .i = 4,
                           .days = 40,
                           .coverage = 0.3,
                           .every = 9},
                     Chain{.people = 4,
                           .cases = 2,
                           .z0 = 4,
                           .r = 0.1,
                           .i = 5,
                           .days = 70,
                           .coverage = 0.6,
                           .every = 7}}));
  CAPTURE(kernel, chain.people, chain.z0, chain.i);
  const SimulatedRuns ensemble =
      simulate(text_of(chain),
               {"kernel=" + kernel, chain.days > 100 ? "replicates=20000" : "replicates=400000"});
  const std::vector<double> exact = chain.curve();
  for (int day = chain.days; day >= 0; day -= 1 + chain.days / 100) {
    CAPTURE(day);
    REQUIRE(ensemble.faded_by(day) ==
            share_of(ensemble.runs(), exact[static_cast<std::size_t>(day)]));
  }
}

TEST_CASE("without transmission, fade-out comes an incubation interval after the last recovery",
          "[models]") {
  const std::string kernel = GENERATE("individual", "binomial");
  const SimulatedRuns ensemble =
      simulate(plain_macdonald,
               {"kernel=" + kernel, "population=100", "reproduction_rate=0", "replicates=50000"});
  CHECK(ensemble.faded_by(1000) == share_of(50000, 0.678284));
  for (int day = 600; day < 1000; day += 50) {
    CHECK(ensemble.faded_by(day) == share_of(50000, std::pow(1 - std::pow(0.995, day - 30), 50)));
  }
  const SimulatedRuns at_once =
      simulate(plain_macdonald,
               {"kernel=" + kernel, "reproduction_rate=0", "recovery_rate=1", "replicates=20"});
  CHECK(at_once.faded_by(30) == 0);
  CHECK(at_once.faded_by(31) == 1);
}

TEST_CASE("the equilibrium is (z0 - 1) / s, between 0 and 1", "[models]") {
  const auto [z0, s, limit] = GENERATE(
      table<double, double, double>({{0.5, 1, 0}, {2, 2.24, 1 / 2.24}, {1.5, 1, 0.5}, {5, 2, 1}}));
  const Overrides rates{fmt::format("reproduction_rate={}", z0),
                        fmt::format("stability_index={}", s), "initial.prevalence=0.2",
                        "days=20000"};
  const auto with = [&](Overrides more) {
    more.insert(more.begin(), rates.begin(), rates.end());
    return simulate(plain_macdonald, more);
  };
  CHECK(with({"kernel=deterministic"}).mean(20000) == within(1e-9, limit));
  CHECK(with({"kernel=deterministic", "initial.equilibrium=true"}).mean(0) == within(1e-12, limit));
  for (const char* kernel : {"kernel=individual", "kernel=binomial"}) {
    const SimulatedRuns large = with({kernel, "population=50000", "replicates=16"});
    CHECK(large.mean(20000) == within(5 * large.error(20000) + 1e-4, limit));
  }
}

TEST_CASE("Kankiya's seasons give the reference values", "[models]") {
  const Overrides dry{"initial.prevalence=0.68"};
  CHECK(simulate(kankiya, dry).mean(180) == within(1e-6, 0.422558));
  const auto wet = [](const char* rate) {
    return simulate(kankiya, {"initial.prevalence=0.82", rate}).mean(90);
  };
  CHECK(wet("dry.reproduction_rate=6") == within(1e-6, 0.918488));
  CHECK(wet("dry.reproduction_rate=8") == within(1e-6, 0.937684));

  const auto [low, high] = simulate(kankiya).range(0, 360);
  CHECK(low == within(1e-6, 0.486836));
  CHECK(high == within(1e-6, 0.895615));
  const auto [low_at_6, high_at_6] = simulate(kankiya, {"wet.reproduction_rate=6"}).range(0, 360);
  CHECK(low_at_6 == within(1e-6, 0.458623));
  CHECK(high_at_6 == within(1e-6, 0.828722));
  CHECK(simulate(kankiya, {"mda.coverage=0.8"}).mean(180) == within(1e-6, 0.002872));
}

TEST_CASE("large stochastic communities follow Kankiya's deterministic values", "[models]") {
  const std::string kernel = GENERATE("individual", "binomial");
  const auto large = [&](Overrides overrides) {
    overrides.insert(overrides.end(), {"kernel=" + kernel, "population=100000", "replicates=100"});
    return simulate(kankiya, overrides);
  };
  const auto check = [](const SimulatedRuns& ensemble, int day, double value) {
    CHECK(ensemble.mean(day) == within(4.5 * ensemble.error(day) + 1e-5, value));
  };
  check(large({"initial.prevalence=0.68"}), 180, 0.422558);
  check(large({"initial.prevalence=0.82", "dry.reproduction_rate=8"}), 90, 0.937684);
  check(large({"mda.coverage=0.8"}), 180, 0.002872);
  check(large({}), 210, 0.486836);
  check(large({}), 360, 0.895615);
}

TEST_CASE("80% every 60 days gains ground up to a reproduction rate of about 5", "[models]") {
  const auto decline = [](int z0) {
    const SimulatedRuns run =
        simulate(plain_macdonald +
                     R"(intervention = [{ type = "mass_treatment", every = 60, coverage = 0.8 }])",
                 {"kernel=deterministic", fmt::format("reproduction_rate={}", z0), "days=3600"});
    return run.mean(3600) / run.mean(3540);
  };
  CHECK(decline(4) == within(5e-4, 0.811));
  CHECK(decline(5) == within(5e-4, 0.980));
  CHECK(decline(6) == within(5e-5, 1));
}

TEST_CASE("the Zakieh outbreak has its secondary and covert cases", "[models]") {
  const Overrides zakieh{"initial.cases=1",   "reproduction_rate=22",
                         "stability_index=4", "incubation_days=17",
                         "days=100",          "kernel=deterministic"};
  const SimulatedRuns run = simulate(plain_macdonald, zakieh);
  CHECK(run.outcomes[0].new_cases == within(0.05, 49.7));
  CHECK(run.mean(90, *run.outputs.channel_of(quantities::covert)) == within(0.06, 34.5));
  CHECK(run.mean(17, OutputSpec::incidence) == 0);
  CHECK(run.mean(18, OutputSpec::incidence) > 0);
}

TEST_CASE("Eq. 1 gives the reproduction rate", "[models]") {
  const SimulatedRuns run = simulate(R"(
    model = "macdonald"
    kernel = "deterministic"
    days = 1
    initial.prevalence = 0.1
    [parameters]
    mosquito_density = 2
    man_biting_habit = 0.4
    mosquito_survival = 0.9
    infective_fraction = 0.1
    extrinsic_days = 12)");
  CHECK(run.facts[0].value ==
        Approx(2 * 0.16 * 0.1 * std::pow(0.9, 12) / (-0.005 * std::log(0.9))));
  CHECK(run.facts[1].value == Approx(0.4 / -std::log(0.9)));
}

TEST_CASE("a run's incidence adds up to its new cases, and its peak tops its series", "[models]") {
  const std::string kernel = GENERATE("individual", "binomial", "deterministic");
  const std::string delay = GENERATE("0", "12");
  for (int seed = 0; seed < 20; ++seed) {
    const SimulatedRuns run =
        simulate(text_of(treated), {"kernel=" + kernel, "incubation_days=" + delay, "replicates=1",
                                    "population=30", fmt::format("seed={}", seed)});
    double cases = 0;
    for (int day = 0; day <= 60; ++day) cases += 30 * run.mean(day, OutputSpec::incidence);
    CHECK(cases == within(1e-9, run.outcomes[0].new_cases));
    CHECK(run.range(0, 60).second == run.outcomes[0].peak_prevalence);
    CHECK(run.mean(60) == run.outcomes[0].final_prevalence);
  }
}

TEST_CASE("a probability above 1 is refused, not clamped", "[models]") {
  check_refusal([] { simulate(plain_macdonald, {"reproduction_rate=500"}); },
                {"reproduction_rate", "at most 1"});
}

}  // namespace fadeout::test

#include <fmt/core.h>

#include "random/stream.hpp"
#include "stats/interval.hpp"
#include "support/catch.hpp"
#include "support/simulate.hpp"

namespace fadeout::test {
namespace {

/// Seasons far apart, and rounds of treatment, make the watch list come and go within a run.
std::string generated_scenario(std::uint64_t seed) {
  Stream stream({seed}, Purpose::design);
  const auto one_of = [&](std::initializer_list<double> values) {
    return values.begin()[stream.below(values.size())];
  };
  std::string text = "days = 240\nreplicates = 3000\n";
  const auto set = [&](std::string_view key, std::initializer_list<double> values) {
    text += fmt::format("{} = {}\n", key, one_of(values));
  };
  const bool is_garki = seed % 2 == 0;
  text += is_garki ? "model = 'garki'\n" : "model = 'macdonald'\n";
  set("population", {30, 257, 900});
  if (stream.below(3) == 0) {
    text += "initial.equilibrium = true\n";
  } else {
    set("initial.prevalence", {0.04, 0.6});
  }
  set("parameters.recovery_rate", {0.01, 0.05});
  if (is_garki) {
    set("parameters.extrinsic_days", {4, 10, 70});
    set("parameters.incubation_days", {0, 3, 15});
    set("parameters.death_rate", {0.0001, 0.02});
    set("parameters.immunity_rate", {0.001, 0.03});
    set("parameters.infectivity_loss_rate", {0.002, 0.1});
  } else {
    set("parameters.incubation_days", {4, 30, 70});
    text += "parameters.stability_index = 2\n[[intervention]]\ntype = 'mass_treatment'\n";
    set("every", {17, 90});
    set("coverage", {0.3, 0.95});
  }
  for (const auto& rates : {std::initializer_list<double>{0, 0.2}, {1.0, 8.0}}) {
    text += "[[season]]\n";
    set("days", {25, 100});
    set(is_garki ? "vectorial_capacity" : "reproduction_rate", rates);
  }
  return text;
}

template <class Of>
void check_same_mean(const Ensemble& one, const Ensemble& other, const Of& of) {
  RunningMean a;
  RunningMean b;
  for (const Outcome& outcome : one.outcomes) a.add(of(outcome));
  for (const Outcome& outcome : other.outcomes) b.add(of(outcome));
  const auto squared_error = [](const RunningMean& runs) {
    return runs.variance() * (runs.count() - 1) / (runs.count() * runs.count());
  };
  CHECK(a.mean() == within(4.5 * std::sqrt(squared_error(a) + squared_error(b)) + 1e-9, b.mean()));
}

}  // namespace

TEST_CASE("the sweep has the law of the binomial kernel in generated scenarios", "[model]") {
  const std::string text = generated_scenario(GENERATE(range(0U, 40U)));
  CAPTURE(text);
  const Ensemble people = simulate(text);
  const Ensemble counts = simulate(text, {"kernel=binomial"});
  check_same_mean(people, counts, [](const Outcome& run) { return run.new_cases; });
  check_same_mean(people, counts, [](const Outcome& run) { return run.peak_prevalence; });
  check_same_mean(people, counts, [](const Outcome& run) { return 1.0 * run.fadeout_day; });
  check_same_mean(people, counts,
                  [](const Outcome& run) { return run.final_prevalence * run.final_prevalence; });
  for (const int day : {0, 1, 16, 17, 45, 101, 180, 240}) {
    for (std::size_t channel = 0; channel < people.readout.channel_count(); ++channel) {
      CAPTURE(day, channel);
      const double error = std::hypot(people.error(day, channel), counts.error(day, channel));
      CHECK(people.mean(day, channel) == within(5 * error + 1e-9, counts.mean(day, channel)));
    }
  }
}

TEST_CASE("a rate of minus zero infects nobody in the sweep", "[model]") {
  const Ensemble run = simulate(R"(
    model = "macdonald"
    population = 100
    days = 200
    replicates = 20
    initial.prevalence = 0.5
    parameters.reproduction_rate = -0.0)");
  for (const Outcome& outcome : run.outcomes) CHECK(outcome.new_cases == 0);
}

TEST_CASE("the sweep's new cases add up over a span too long for one census", "[model]") {
  const Ensemble run = simulate(R"(
    model = "macdonald"
    population = 20000000
    days = 250
    replicates = 1
    initial.prevalence = 0.1
    parameters = { reproduction_rate = 2, recovery_rate = 0.002 })");
  double cases = 0;
  for (int day = 0; day <= 250; ++day) cases += 2e7 * run.mean(day, Readout::incidence);
  CHECK(cases > 1e6);
  CHECK(run.outcomes[0].new_cases == within(0.01, cases));
}

}  // namespace fadeout::test

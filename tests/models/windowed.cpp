#include "compartments/people/run_report.hpp"
#include "models/macdonald/dynamics.hpp"
#include "stats/interval.hpp"
#include "support/catch.hpp"
#include "support/generator.hpp"
#include "support/simulate.hpp"

namespace fadeout::test {
namespace {

/// Seasons far apart, and rounds of treatment, make the watch list come and go within a run.
std::string generated_scenario(std::uint64_t seed) {
  ScenarioGenerator scenario(seed);
  scenario.add("days = 240\nreplicates = 3000");
  const bool is_garki = seed % 2 == 0;
  scenario.add(is_garki ? "model = 'garki'" : "model = 'macdonald'");
  scenario.set("population", {30, 257, 900});
  if (scenario.chance(1.0 / 3)) {
    scenario.add("initial.equilibrium = true");
  } else {
    scenario.set("initial.prevalence", {0.04, 0.6});
  }
  scenario.set("parameters.recovery_rate", {0.01, 0.05});
  if (is_garki) {
    scenario.set("parameters.extrinsic_days", {4, 10, 70});
    scenario.set("parameters.incubation_days", {0, 3, 15});
    scenario.set("parameters.death_rate", {0.0001, 0.02});
    scenario.set("parameters.immunity_rate", {0.001, 0.03});
    scenario.set("parameters.infectivity_loss_rate", {0.002, 0.1});
  } else {
    scenario.set("parameters.incubation_days", {4, 30, 70});
    scenario.add("parameters.stability_index = 2\n[[intervention]]\ntype = 'mass_treatment'");
    scenario.set("every", {17, 90});
    scenario.set("coverage", {0.3, 0.95});
  }
  for (const auto& rates : {std::initializer_list<double>{0, 0.2}, {1.0, 8.0}}) {
    scenario.add("[[season]]");
    scenario.set("days", {25, 100});
    scenario.set(is_garki ? "vectorial_capacity" : "reproduction_rate", rates);
  }
  return scenario.text();
}

template <class Of>
void check_same_mean(const SimulatedRuns& one, const SimulatedRuns& other, const Of& of) {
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

TEST_CASE("the windowed kernel has the law of the binomial kernel in generated scenarios",
          "[models]") {
  const std::string text = generated_scenario(GENERATE(range(0U, 40U)));
  CAPTURE(text);
  const SimulatedRuns people = simulate(text);
  const SimulatedRuns counts = simulate(text, {"kernel=binomial"});
  check_same_mean(people, counts, [](const Outcome& run) { return run.new_cases; });
  check_same_mean(people, counts, [](const Outcome& run) { return run.peak_prevalence; });
  check_same_mean(people, counts, [](const Outcome& run) { return 1.0 * run.fadeout_day; });
  check_same_mean(people, counts,
                  [](const Outcome& run) { return run.final_prevalence * run.final_prevalence; });
  for (const int day : {0, 1, 16, 17, 45, 101, 180, 240}) {
    for (std::size_t channel = 0; channel < people.outputs.channel_count(); ++channel) {
      CAPTURE(day, channel);
      const double error = std::hypot(people.error(day, channel), counts.error(day, channel));
      CHECK(people.mean(day, channel) == within(5 * error + 1e-9, counts.mean(day, channel)));
    }
  }
}

// As an integer, minus zero is the least of all numbers, so a mark minus it would wrap around.
TEST_CASE("a chance of minus zero is stored as zero", "[models]") {
  const Macdonald::Rates rates{.reproduction = -0.0, .stability = 1, .recovery = 0.01};
  std::array<double, 8> inoculation{};
  inoculation.fill(Macdonald::inoculation(rates, 0.5));
  REQUIRE(std::signbit(inoculation[0]));
  on_every_target([&] {
    WindowThresholds<Macdonald> chances;
    vectorised([&] { chances.fill([&](std::size_t) { return rates; }, inoculation.data(), 5); });
    for (std::size_t day = 0; day < 5; ++day)
      CHECK(chances.threshold(0, Macdonald::negative, day) == 0);
  });
}

TEST_CASE("a run's new cases add up beyond the 32 bits of its daily counts", "[models]") {
  constexpr std::int64_t daily = 49'999'999;
  Plan<Macdonald> plan;
  plan.population = 100'000'000;
  plan.days = GENERATE(1, 21, 22, 86, 250);
  DailyCounts<Macdonald> counts;
  counts.prepare(plan, plan.days);
  counts.close_window(plan.days,
                      [](std::size_t) { return PackedCounts<Macdonald>::of_new_cases(daily); });
  CHECK(RunReport(plan, counts).totals(never, false, {}).new_cases ==
        static_cast<double>(daily * plan.days));
}

}  // namespace fadeout::test

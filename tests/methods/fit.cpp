#include "methods/fit/fit.hpp"

#include "methods/fit/likelihood.hpp"
#include "models/registry.hpp"
#include "random/binomial.hpp"
#include "scenario/load.hpp"
#include "support/catch.hpp"
#include "support/simulate.hpp"

namespace fadeout::test {
namespace {

const std::string village = R"(
  model = "macdonald"
  population = 1000
  days = 180
  parameters = { man_biting_habit = 0.5, mosquito_survival = 0.8, reproduction_rate = 3 }
  initial.prevalence = 0.2
)";

Fit fitted(const std::string& scenario, const std::string& keys, const std::string& table,
           const Overrides& overrides = {}, std::size_t draws = 0) {
  const Scratch folder;
  static_cast<void>(folder.file("seen.csv", table));
  const FitJob job(pose_fit(
      parse_scenario(scenario + "[fit]\nobservations = 'seen.csv'\n[fit.parameters]\n" + keys,
                     folder / "s.toml", model_schemas(), overrides)));
  Executor executor({.threads = 2});
  return fit(job, draws, executor, nullptr).value();
}

bool has_note(const Fit& result, const std::string& words) {
  return std::ranges::any_of(
      result.notes, [&](const std::string& note) { return note.find(words) != std::string::npos; });
}

int covers(const Estimate& estimate, double truth) {
  return estimate.interval.low <= truth && estimate.interval.high >= truth ? 1 : 0;
}

std::string surveys_of(const SimulatedRuns& truth, int people, Stream& stream) {
  std::string table = "day,examined,positive\n";
  for (int day = 0; day <= 180; day += 20) {
    table += fmt::format("{},{},{}\n", day, people,
                         binomial_quantile(people, truth.mean(day), stream.next()));
  }
  return table;
}

const std::string any_rate = "reproduction_rate = { min = 0, max = 30 }\n";

}  // namespace

TEST_CASE("Kankiya's two seasons give their reproduction rates", "[methods]") {
  const Fit dry =
      fitted(village, any_rate, "day,prevalence\n180,0.42\n", {"initial.prevalence=0.68"});
  CHECK(dry.estimates[0].interval.value == within(0.005, 0.98));
  CHECK(dry.predicted[0] == within(1e-6, 0.42));
  CHECK(has_note(dry, "assume 100"));
  const Fit wet =
      fitted(village, any_rate, "day,prevalence\n90,0.94\n", {"initial.prevalence=0.82"});
  CHECK(wet.estimates[0].interval.value == within(0.005, 8.28));
}

TEST_CASE("a profile interval of one share is the likelihood-ratio interval", "[methods]") {
  const Fit result = fitted(village, "initial.prevalence = { min = 0, max = 1 }",
                            "day,examined,positive\n0,263,81\n", {}, 4000);
  CHECK(result.estimates[0].interval.low == within(2e-4, 0.2542));
  CHECK(result.estimates[0].interval.high == within(2e-4, 0.3655));
  RunningMean draws;
  for (const std::vector<double>& draw : result.draws) draws.add(draw[0]);
  // The density is Beta(82, 183).
  CHECK(draws.mean() == within(0.004, 82.0 / 265));
  CHECK(std::sqrt(draws.variance()) == Approx(0.02834).epsilon(0.1));
}

TEST_CASE("intervals from simulated surveys cover the true keys", "[methods]") {
  const SimulatedRuns truth = simulate(village, {"kernel=deterministic"});
  Stream stream({1}, Purpose::design);
  constexpr int studies = 300;
  std::array<int, 2> covered{};
  for (int study = 0; study < studies; ++study) {
    const Fit result = fitted(village, any_rate + "initial.prevalence = { min = 0.01, max = 0.9 }",
                              surveys_of(truth, 300, stream));
    covered[0] += covers(result.estimates[0], 3);
    covered[1] += covers(result.estimates[1], 0.2);
    REQUIRE_FALSE(has_note(result, "cannot tell"));
  }
  for (const int count : covered)
    CHECK(static_cast<double>(count) / studies == share_of(studies, 0.95));
}

TEST_CASE("intervals from simulated outbreaks cover, however the cases are counted", "[methods]") {
  const Overrides zakieh{"initial.cases=1", "reproduction_rate=22", "incubation_days=17",
                         "days=100", "kernel=binomial"};
  Observations days;
  const int every = GENERATE(5, 50);
  for (int day = every; day <= 100; day += every) days.counts.push_back({day - every, day, 0});
  Scenario truth = scenario_of(village, zakieh);
  truth.replicates = 100;
  const std::atomic<bool> never_stop = false;
  double fits = 0;
  double covered = 0;
  for (const std::vector<CaseCount>& outbreak :
       Predictor(truth, days, never_stop).outbreaks(truth.values)) {
    std::string table = "day,cases\n";
    for (const CaseCount& count : outbreak)
      table += fmt::format("{},{}\n", count.last, count.cases);
    if (std::ranges::all_of(outbreak, [](const CaseCount& count) { return count.cases == 0; }))
      continue;
    Overrides others = zakieh;
    others.erase(others.begin() + 1);
    covered += covers(
        fitted(village, "reproduction_rate = { min = 0, max = 80 }", table, others).estimates[0],
        22);
    ++fits;
  }
  CAPTURE(every, fits);
  CHECK(covered / fits >= 0.95 - 3 * std::sqrt(0.95 * 0.05 / fits));
}

TEST_CASE("intervals from counts cover, at any level of transmission and of reporting",
          "[methods]") {
  struct Regime {
    double rate;
    const char* start;
    Counting counting;
    const char* unknown = "seed=1";  // replaces a known value by a range to fit
  };
  const Regime regime = GENERATE(
      Regime{1.15, "initial.equilibrium=true"}, Regime{2, "initial.equilibrium=true"},
      Regime{3, "initial.equilibrium=true"}, Regime{1.3, "initial.equilibrium=true", {0.3}},
      Regime{8, "initial.cases=10", {0.25}}, Regime{8, "initial.cases=10", {0.5, 0.1}},
      Regime{8, "initial.cases=10", {0.25}, "fit.reporting={ min = 0.05, max = 1 }"},
      Regime{8, "initial.cases=10", {1, 0.1}, "fit.overdispersion={ min = 0, max = 1 }"});
  const std::string ranges = "reproduction_rate = { min = 0, max = 30 }\n";
  const Overrides setting{regime.start,
                          "population=2000",
                          "days=360",
                          "kernel=binomial",
                          fmt::format("fit.reporting={}", regime.counting.reporting),
                          fmt::format("fit.overdispersion={}", regime.counting.overdispersion)};
  Scenario truth =
      scenario_of(village + "[fit]\nobservations = ''\n[fit.parameters]\n" + ranges, setting);
  truth.values[truth.slot_named("reproduction_rate", {})] = regime.rate;
  truth.replicates = 40;
  truth.seed = 2;
  Observations months;
  for (int day = 30; day <= 360; day += 30) months.counts.push_back({day - 30, day, 0});
  const std::atomic<bool> never_stop = false;
  Overrides fitting = setting;
  fitting.emplace_back(regime.unknown);
  double covered = 0;
  for (const std::vector<CaseCount>& series :
       Predictor(truth, months, never_stop).outbreaks(truth.values)) {
    std::string table = "day,cases\n";
    for (const CaseCount& count : series) table += fmt::format("{},{}\n", count.last, count.cases);
    covered += covers(fitted(village, ranges, table, fitting).estimates[0], regime.rate);
  }
  const auto fits = static_cast<double>(truth.replicates);
  CAPTURE(regime.rate, regime.counting.reporting, regime.counting.overdispersion, regime.unknown);
  CHECK(covered / fits >= 0.95 - 3 * std::sqrt(0.95 * 0.05 / fits));
}

TEST_CASE("the deviance of an overdispersed count is the negative binomial's", "[methods]") {
  Stream stream({3}, Purpose::design);
  for (int trial = 0; trial < 1000; ++trial) {
    const double mean = std::pow(10.0, 5 * stream.uniform() - 1);
    const double count = std::round(mean * 3 * stream.uniform());
    const double size = std::pow(10.0, 6 * stream.uniform() - 2);
    const double log_chance = std::lgamma(count + size) - std::lgamma(size) +
                              size * std::log(size / (size + mean)) +
                              count * std::log(mean / (size + mean));
    const double saturated = count > 0 ? count * std::log(count) - count : 0;
    CAPTURE(mean, count, size);
    REQUIRE(count_deviance(count, mean, 1 / size) == within(1e-5, 2 * (saturated - log_chance)));
  }
}

TEST_CASE("a whole key is fitted to a whole number", "[methods]") {
  Stream stream({2}, Purpose::design);
  const Overrides quick{"recovery_rate=0.02", "initial.cases=20"};
  const SimulatedRuns truth =
      simulate(village, {quick[0], quick[1], "kernel=deterministic", "incubation_days=21"});
  const Fit result = fitted(village, any_rate + "incubation_days = { min = 5, max = 60 }",
                            surveys_of(truth, 200000, stream), quick, 50);
  CHECK(result.estimates[1].interval.value == 21);
  CHECK(covers(result.estimates[0], 3) == 1);
  for (const std::vector<double>& draw : result.draws) CHECK(draw[1] == std::round(draw[1]));
}

TEST_CASE("the fit says when an estimate sits on a bound, or two keys are confounded",
          "[methods]") {
  const std::string one_survey = "day,examined,positive\n180,1000,420\n";
  const Fit bounded = fitted(village, "reproduction_rate = { min = 0, max = 1 }", one_survey);
  CHECK(bounded.estimates[0].on_bound);
  CHECK(has_note(bounded, "reproduction_rate sits on its upper bound"));
  const Fit ridge = fitted(village, any_rate + "man_biting_habit = { min = 0.1, max = 1 }",
                           one_survey, {"initial.equilibrium=true"});
  CHECK(has_note(ridge, "cannot tell reproduction_rate and man_biting_habit apart"));
}

TEST_CASE("a key that only the individual kernel has is fitted to its mean", "[methods]") {
  const Overrides settled{"initial.equilibrium=true", "days=1", "replicates=20"};
  const double level = simulate(village, {settled[0], settled[1], "exposure_cv=1.2"}).mean(0);
  const Fit result = fitted(village, "exposure_cv = { min = 0.2, max = 3 }",
                            fmt::format("day,examined,prevalence\n0,500,{}\n", level), settled);
  CHECK(result.estimates[0].interval.value == within(0.05, 1.2));
  CHECK(has_note(result, "approximate"));
}

}  // namespace fadeout::test

#include <fmt/format.h>

#include "models/garki/dynamics.hpp"
#include "support/same_distribution.hpp"

namespace fadeout::test {
namespace {

/// Everyone is a case, and only the drug changes that.
const std::string suppressive_round = R"(
  model = "macdonald"
  population = 500
  replicates = 200
  days = 40
  initial.prevalence = 1
  output.covert = true
  parameters = { reproduction_rate = 0, recovery_rate = 0, incubation_days = 5 }
  [[intervention]]
  name = "mda"
  type = "mass_treatment"
  coverage = 0.8
)";

/// Rates are high and lives are short, so that suppression meets every other kind of event.
std::string suppressive_campaign(const std::string& model) {
  return fmt::format(R"(
    model = "{}"
    population = 12
    replicates = 6000
    days = 90
    initial.prevalence = 0.5
    output.covert = true
    parameters = {{ recovery_rate = 0.04, incubation_days = 4, {} }}
    intervention = [
      {{ name = "a", type = "mass_treatment", every = 13, coverage = 0.7, cure = 0.9, duration = 5, never_treated = 0.1, protection_days = 6, suppressed_share = 0.7, suppression_days = 15 }},
      {{ name = "b", type = "mass_treatment", start = 2, every = 9, coverage = 0.4, suppressed_share = 1, suppression_days = 3 }},
      {{ name = "c", type = "mass_treatment", start = 7, every = 20, coverage = 0.3 }},
      {{ type = "case_detection", every = 4, coverage = 0.1 }},
      {{ type = "importation", rate = 0.05, end = 30 }}])",
                     model,
                     model == "garki" ? "vectorial_capacity = 3, susceptibility = 0.6, "
                                        "infectivity_loss_rate = 0.05, immunity_rate = 0.08, "
                                        "immune_recovery_ratio = 2, death_rate = 0.02"
                                      : "reproduction_rate = 5");
}

void check_mean(const SimulatedRuns& runs, int day, std::size_t channel, double exact) {
  CAPTURE(day, channel);
  CHECK(runs.mean(day, channel) == within(4.5 * runs.error(day, channel) + 1e-9, exact));
}

}  // namespace

TEST_CASE("suppressed cases are covert until they return, and are no new cases", "[models]") {
  const std::string kernel =
      GENERATE("kernel=individual", "kernel=binomial", "kernel=deterministic");
  const double share = GENERATE(0.25, 1.0);
  CAPTURE(kernel, share);
  Overrides drug{kernel, fmt::format("mda.suppressed_share={}", share), "mda.suppression_days=10"};
  const SimulatedRuns runs = simulate(suppressive_round, drug);
  for (const int day : {0, 1, 10, 40}) {
    const double hidden = 0.8 * share * std::pow(0.9, day);
    check_mean(runs, day, OutputSpec::prevalence, 0.2 + 0.8 * share - hidden);
    check_mean(runs, day, *runs.outputs.channel_of(quantities::covert), 500 * hidden);
  }
  CHECK(runs.outcomes[0].new_cases == 0);

  // A second round cures the same share of the suppressed as of the overt cases.
  drug.insert(drug.end(), {"mda.every=5", "mda.rounds=2", "mda.duration=3", "days=300"});
  check_mean(simulate(suppressive_round, drug), 300, OutputSpec::prevalence,
             std::pow(0.2 + 0.8 * share, 2));
}

TEST_CASE("a suppressed case infects nobody, and holds off fade-out until it ends", "[models]") {
  const std::string kernel = GENERATE("kernel=individual", "kernel=binomial");
  Overrides one_case{kernel,
                     "initial.cases=1",
                     "population=5",
                     "replicates=40000",
                     "recovery_rate=0.1",
                     "mda.coverage=1",
                     "mda.suppressed_share=1"};
  one_case.emplace_back("mda.suppression_days=8");
  const SimulatedRuns runs = simulate(suppressive_round, one_case);
  // A case that ends while hidden leaves nothing behind. After an overt one, the mosquitoes may
  // hold infection for the 5 days of the incubation interval.
  std::vector<double> ends_on(47);
  double hidden = 1;
  double overt = 0;
  double faded = 0;
  for (std::size_t day = 1; day <= 40; ++day) {
    ends_on[day] += 0.1 * hidden;
    ends_on[day + 5] += 0.1 * overt;
    overt = 0.9 * (overt + hidden / 8);
    hidden *= 0.9 * 7 / 8;
    faded += ends_on[day];
    CAPTURE(kernel, day);
    CHECK(runs.faded_by(static_cast<int>(day)) == share_of(runs.runs(), faded));
  }

  const SimulatedRuns silent = simulate(
      suppressive_round,
      {kernel, "initial.cases=5", "reproduction_rate=20", "recovery_rate=0.01", "mda.coverage=1",
       "mda.every=1", "mda.suppressed_share=1", "mda.suppression_days=2", "replicates=20"});
  CHECK(silent.range(0, 40, OutputSpec::incidence).second == 0);
  CHECK(silent.faded_by(40) < 0.5);
}

TEST_CASE("a suppressed infection runs the course of one that is never renewed", "[models]") {
  const std::string kernel =
      GENERATE("kernel=individual", "kernel=binomial", "kernel=deterministic");
  const std::string unbitten = R"(
    model = "garki"
    population = 500
    replicates = 400
    days = 30
    initial.prevalence = 1
    parameters = { vectorial_capacity = 0, infectivity_loss_rate = 0.3, recovery_rate = 0.1, immunity_rate = 0.3, immune_recovery_ratio = 0.5, death_rate = 0.05 }
    intervention = [{ name = "mda", type = "mass_treatment", coverage = 1, suppressed_share = 1, suppression_days = 5 }])";
  const SimulatedRuns untreated = simulate(unbitten, {"kernel=deterministic", "mda.coverage=0"});
  const SimulatedRuns runs = simulate(unbitten, {kernel});
  CAPTURE(kernel);
  for (const int day : {1, 2, 5, 12, 30}) {
    const double returned = 1 - std::pow(0.8, day);
    check_mean(runs, day, OutputSpec::prevalence, returned * untreated.mean(day));
    CHECK(runs.mean(day, *runs.outputs.channel_of(Garki::series[1])) ==
          share_of(500 * 400, returned * std::pow(0.65, day)));
  }
}

TEST_CASE("all three kernels agree on a campaign with suppression", "[models]") {
  const std::string text = suppressive_campaign(GENERATE("macdonald", "garki"));
  CAPTURE(text);
  check_same_distributions(simulate(text), simulate(text, {"kernel=binomial", "seed=2"}));

  const SimulatedRuns limit = simulate(text, {"kernel=deterministic", "population=1000000"});
  const SimulatedRuns large =
      simulate(text, {"kernel=binomial", "population=1000000", "replicates=64"});
  for (std::size_t channel = 0; channel < limit.outputs.channel_count(); ++channel) {
    for (const int day : {3, 16, 45, 90}) check_mean(large, day, channel, limit.mean(day, channel));
  }

  const Overrides few{"kernel=binomial", "replicates=5"};
  const std::vector<double> best = simulate(text, few).sums;
  on_every_target([&] { CHECK(simulate(text, few).sums == best); });
}

TEST_CASE("suppression gives the same prevalence by age in people and in cohorts", "[models]") {
  const std::string text = R"(
    model = "garki"
    population = 5000
    replicates = 20
    days = 60
    initial.equilibrium = true
    parameters.vectorial_capacity = 1
    output.age_groups = [[1, 5], [20, 60]]
    intervention = [{ type = "mass_treatment", coverage = 0.9, suppressed_share = 0.8, suppression_days = 30 }])";
  const SimulatedRuns people = simulate(text);
  const SimulatedRuns cohorts = simulate(text, {"kernel=deterministic"});
  for (const std::size_t group : {0U, 1U}) {
    for (const int day : {0, 20, 60}) {
      check_mean(people, day, people.outputs.age_channel(group),
                 cohorts.mean(day, cohorts.outputs.age_channel(group)));
    }
  }
}

TEST_CASE("a suppressed share of 0 changes no draw", "[models]") {
  const std::string kernel = GENERATE("kernel=individual", "kernel=binomial");
  Overrides rates{kernel, "reproduction_rate=3", "recovery_rate=0.05", "mda.every=10"};
  const std::vector<double> without = simulate(suppressive_round, rates).sums;
  rates.insert(rates.end(), {"mda.suppressed_share=0", "mda.suppression_days=10"});
  CHECK(simulate(suppressive_round, rates).sums == without);
}

TEST_CASE("the two keys of suppression need each other, and Ross's model refuses them",
          "[models]") {
  check_refusal([] { simulate(suppressive_round, {"mda.suppressed_share=1"}); },
                {"'mda.suppression_days' is missing"});
  check_refusal([] { simulate(suppressive_round, {"mda.suppression_days=9"}); },
                {"no effect without suppressed_share"});
  check_refusal(
      [] {
        simulate(R"(
          model = "ross"
          population = 100
          days = 60
          initial.cases = 5
          parameters.mosquitoes_per_person = 50
          intervention = [{ type = "mass_treatment", coverage = 1, suppressed_share = 1, suppression_days = 9 }])");
      },
      {"suppressed_share", "monthly steps"});
}

}  // namespace fadeout::test

#include <fmt/format.h>

#include "compartments/campaign.hpp"
#include "models/garki/dynamics.hpp"
#include "support/catch.hpp"
#include "support/simulate.hpp"

namespace fadeout::test {
namespace {

/// Everyone is a case, and nothing but an intervention changes that.
std::string frozen(const std::string& interventions) {
  return R"(
    model = "macdonald"
    population = 2000
    replicates = 200
    days = 40
    initial.prevalence = 1
    parameters = { reproduction_rate = 0, recovery_rate = 0 }
    intervention = [)" +
         interventions + ']';
}

std::string transmitting(const std::string& model, const std::string& interventions) {
  const std::string rates =
      model == "macdonald" ? "reproduction_rate = 3, recovery_rate = 0.02, incubation_days = 6, "
                             "man_biting_habit = 0.3, mosquito_survival = 0.8, extrinsic_days = 10"
      : model == "garki"
          ? "vectorial_capacity = 0.5, infectivity_loss_rate = 0.02, recovery_rate = 0.03, "
            "immunity_rate = 0.01, death_rate = 0.003, mosquito_survival = 0.8"
          : "mosquitoes_per_person = 150";
  return fmt::format(R"(
    model = "{}"
    population = 40
    replicates = 20000
    days = 150
    initial.prevalence = 0.1
    parameters = {{ {} }}
    intervention = [{}])",
                     model, rates, interventions);
}

void check_share(const SimulatedRuns& ensemble, int day, double exact) {
  CAPTURE(day);
  CHECK(ensemble.mean(day) == within(4.5 * ensemble.error(day) + 1e-12, exact));
}

const std::string two_rounds =
    R"({ name = "mda", type = "mass_treatment", on = [0, 10], coverage = 0.5 })";

}  // namespace

TEST_CASE("two independent rounds of 50% reach 75%", "[models]") {
  const std::string kernel =
      GENERATE("kernel=individual", "kernel=binomial", "kernel=deterministic");
  const SimulatedRuns ensemble = simulate(frozen(two_rounds), {kernel});
  check_share(ensemble, 9, 0.5);
  check_share(ensemble, 10, 0.25);
  check_share(simulate(frozen(two_rounds), {kernel, "mda.cure=0.8"}), 10, 0.36);
}

TEST_CASE("correlated rounds reach fewer, down to 50%", "[models]") {
  check_share(simulate(frozen(two_rounds), {"mda.correlation=1"}), 10, 0.5);
  check_share(simulate(frozen(two_rounds), {"mda.correlation=0.4"}), 10, 0.25 + 0.4 * 0.25);
}

TEST_CASE("coverage stays a share of everyone when some never take part", "[models]") {
  const std::string kernel =
      GENERATE("kernel=individual", "kernel=binomial", "kernel=deterministic");
  const SimulatedRuns ensemble = simulate(frozen(two_rounds), {kernel, "mda.never_treated=0.2"});
  check_share(ensemble, 0, 0.5);
  check_share(ensemble, 10, 0.2 + 0.8 * 0.375 * 0.375);
  check_refusal(
      [&] {
        simulate(frozen(two_rounds), {kernel, "mda.never_treated=0.6"});
      },
      {"never_treated", "at most 0.4"});
}

TEST_CASE("a long round treats its share once, evenly over its days", "[models]") {
  const std::string kernel =
      GENERATE("kernel=individual", "kernel=binomial", "kernel=deterministic");
  const SimulatedRuns ensemble = simulate(
      frozen(R"({ type = "mass_treatment", start = 5, duration = 20, coverage = 0.8 })"), {kernel});
  check_share(ensemble, 4, 1);
  check_share(ensemble, 14, 0.6);
  check_share(ensemble, 24, 0.2);
  check_share(ensemble, 40, 0.2);
}

TEST_CASE("an age range treats its share of the people", "[models]") {
  check_share(
      simulate(frozen(R"({ type = "mass_treatment", coverage = 1, min_age = 5, max_age = 15 })"),
               {"mean_age=20"}),
      0, 1 - std::exp(-0.25) + std::exp(-0.75));
}

TEST_CASE("protection ends at its rate", "[models]") {
  const std::string kernel =
      GENERATE("kernel=individual", "kernel=binomial", "kernel=deterministic");
  const SimulatedRuns ensemble = simulate(frozen(R"(
    { type = "mass_treatment", coverage = 1, protection_days = 10 },
    { type = "importation", start = 7, cases = 2000 })"),
                                          {kernel});
  check_share(ensemble, 6, 0);
  check_share(ensemble, 7, 1 - std::pow(0.9, 7));
}

TEST_CASE("importation keeps a run going, and the first clear day stays its fade-out", "[models]") {
  const std::string kernel = GENERATE("kernel=individual", "kernel=binomial");
  const SimulatedRuns listed = simulate(
      frozen(R"({ type = "importation", on = [10, 20], cases = 4 })"), {kernel, "initial.cases=0"});
  CHECK(listed.faded_by(0) == 1);
  check_share(listed, 19, 0.002);
  check_share(listed, 40, 0.004);
  const SimulatedRuns daily = simulate(frozen(R"({ type = "importation", start = 1, rate = 20 })"),
                                       {kernel, "initial.cases=0"});
  check_share(daily, 40, 1 - std::pow(0.99, 40));
}

TEST_CASE("a daily search goes on until a set time after the last case found", "[models]") {
  const std::string kernel = GENERATE("kernel=individual", "kernel=binomial");
  const SimulatedRuns ensemble = simulate(frozen(R"(
    { type = "importation", on = [4, 9, 15] },
    { type = "case_detection", start = 2, coverage = 1, follow_up_days = 5 })"),
                                          {kernel, "initial.cases=1"});
  check_share(ensemble, 1, 0.0005);
  CHECK(ensemble.range(2, 14).second == 0);
  check_share(ensemble, 40, 0.0005);
}

TEST_CASE("vector control acts through Eq. 1, and decays with its half-life", "[models]") {
  const auto level = [](const std::string& cut) {
    return simulate(transmitting("macdonald", "{ type = 'vector_control', " + cut + " }"),
                    {"kernel=deterministic", "days=20000", "man_biting_habit=0.9"})
        .mean(20000);
  };
  const double s = 0.9 / -std::log(0.8);
  CHECK(level("density_cut = 0.5") == Approx(0.5 / s));
  CHECK(level("biting_cut = 0.2") == Approx((3 * 0.64 - 1) / (0.8 * s)));
  const double life = std::log(0.8) / std::log(0.8 * 0.95);
  CHECK(level("survival_cut = 0.05") == Approx((3 * life * std::pow(0.95, 10) - 1) / (s * life)));

  const SimulatedRuns fading = simulate(
      transmitting("garki", "{ type = 'vector_control', density_cut = 0.8, half_life = 20 }"),
      {"kernel=deterministic"});
  const std::size_t infectious = *fading.outputs.channel_of(Garki::series[1]);
  CHECK(fading.mean(50, infectious + 1) ==
        Approx(0.097 * -std::expm1(-5 * 0.5 * 0.8 * fading.mean(40, infectious)) / 5));
}

TEST_CASE("unequal exposure raises the reproduction rate by 1 + cv^2", "[models]") {
  const auto growth = [](const char* cv) {
    const SimulatedRuns run =
        simulate(transmitting("macdonald", ""),
                 {"population=200000", "replicates=30", "initial.prevalence=0.0005", "days=80",
                  "incubation_days=0", "reproduction_rate=1", "man_biting_habit=0", cv});
    return std::log(run.mean(80) / run.mean(0));
  };
  CHECK(growth("exposure_cv=0") == within(0.15, 0));
  // Cases x and their bites y start equal and follow x' = r (y - x) and y' = r ((1 + cv^2) y - y).
  CHECK(growth("exposure_cv=1") == within(0.15, std::log(std::cosh(0.02 * 80))));
}

TEST_CASE("the individual and the binomial kernel agree in law", "[models]") {
  const std::string model = GENERATE("macdonald", "garki", "ross");
  const std::string campaign = GENERATE(
      "", "{ type = 'mass_treatment', every = 20, coverage = 0.6, cure = 0.9 }",
      "{ type = 'mass_treatment', every = 30, coverage = 0.6, duration = 10, never_treated = 0.2 },"
      "{ type = 'vector_control', start = 20, biting_cut = 0.5, half_life = 40 }",
      "{ type = 'case_detection', every = 25, coverage = 0.3, follow_up_days = 6 },"
      "{ type = 'importation', rate = 0.02, end = 100 }");
  CAPTURE(model, campaign);
  Overrides more{"output.covert=true"};
  if (model != "ross" && campaign.find("duration") != std::string::npos)
    more.emplace_back("mass_treatment.protection_days=12");
  const SimulatedRuns people = simulate(transmitting(model, campaign), more);
  more.emplace_back("kernel=binomial");
  const SimulatedRuns counts = simulate(transmitting(model, campaign), more);
  for (int day = 0; day <= 150; day += 15) {
    const double faded = (people.faded_by(day) + counts.faded_by(day)) / 2;
    CHECK(people.faded_by(day) ==
          within(4.5 * std::sqrt(2 * faded * (1 - faded) / people.runs()), counts.faded_by(day)));
    for (std::size_t channel = 0; channel < people.outputs.channel_count(); ++channel) {
      CAPTURE(day, channel);
      CHECK(people.mean(day, channel) ==
            within(4.5 * std::hypot(people.error(day, channel), counts.error(day, channel)) + 1e-12,
                   counts.mean(day, channel)));
    }
  }
}

TEST_CASE("a kernel refuses what it cannot represent, and names the one that can", "[models]") {
  const std::string kernel = GENERATE("kernel=binomial", "kernel=deterministic");
  const std::string setting = GENERATE("exposure_cv=1", "mda.correlation=0.5", "mda.max_age=10");
  check_refusal(
      [&] {
        simulate(frozen(two_rounds), {kernel, setting});
      },
      {setting.substr(0, setting.find('=')), "\"individual\""});
}

TEST_CASE("an intervention whose type the planner does not know is refused", "[models]") {
  Scenario scenario = scenario_of(frozen("{ type = 'mass_treatment', coverage = 0.5 }"));
  scenario.interventions[0].type = "larviciding";
  Campaign campaign;
  check_refusal([&] { compile_campaign(scenario, scenario.values, 100, unbounded, campaign); },
                {"'larviciding'", "cannot simulate"});
}

}  // namespace fadeout::test

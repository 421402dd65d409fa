#include <fmt/format.h>

#include "models/village_chain.hpp"
#include "support/generator.hpp"
#include "support/same_distribution.hpp"

namespace fadeout::test {
namespace {

std::string scenario_of_chain(const VillageChain& chain) {
  return fmt::format(R"(
    model = "macdonald"
    population = 3
    replicates = 200000
    days = {}
    initial.cases = 1
    parameters = {{ reproduction_rate = {}, stability_index = 1, recovery_rate = {}, incubation_days = {} }}
    intervention = [
      {{ type = "mass_treatment", start = 2, coverage = {}, every = {}, duration = {}, protection_days = {} }},
      {{ type = "importation", rate = {} }},
      {{ type = "case_detection", every = 1, coverage = {} }}])",
                     chain.days, chain.z0, chain.r, chain.lag, chain.coverage, chain.every,
                     chain.duration, chain.protection_days, chain.import_rate, chain.detection);
}

/// This and the next return the delay.
double add_garki(ScenarioGenerator& scenario) {
  scenario.add("model = 'garki'\nparameters.mosquito_survival = 0.8");
  const double delay = scenario.set("parameters.extrinsic_days", {0, 4, 10, 70});
  scenario.set("parameters.incubation_days", {0, 1, 3, 15});
  scenario.set("parameters.death_rate", {0.001, 0.02});
  scenario.set("parameters.immunity_rate", {0.001, 0.03});
  scenario.set("parameters.infectivity_loss_rate", {0.002, 0.05});
  scenario.maybe_set("parameters.susceptibility", {0.4});
  if (scenario.chance(0.6)) scenario.add("output.age_groups = [[0, 0.1], [0.05, 0.3], [0.3, 4]]");
  return delay;
}

double add_macdonald(ScenarioGenerator& scenario) {
  scenario.add("model = 'macdonald'");
  scenario.add("parameters.man_biting_habit = 0.3\nparameters.mosquito_survival = 0.8");
  scenario.add("parameters.extrinsic_days = 0\nparameters.mean_age = 1");
  return scenario.set("parameters.incubation_days", {0, 2, 9, 30, 70});
}

void add_mass_treatment(ScenarioGenerator& scenario, std::string_view name) {
  scenario.add(fmt::format("[[intervention]]\ntype = 'mass_treatment'\nname = '{}'", name));
  scenario.set("start", {0, 7});
  scenario.set("every", {11, 40});
  scenario.set("coverage", {0.02, 0.3, 0.7});
  scenario.maybe_set("cure", {0.8});
  scenario.maybe_set("duration", {2, 9, 25});
  scenario.maybe_set("protection_days", {1, 4, 30});
  scenario.maybe_set("never_treated", {0.1, 0.3});
  scenario.maybe_set("correlation", {0.3, 1});
  if (scenario.chance(0.3)) scenario.add("min_age = 0.1\nmax_age = 0.6");
}

/// Rates are high and lives are short, so that every kind of event meets every other.
std::string generated_campaign(std::uint64_t seed) {
  ScenarioGenerator scenario(seed);
  const bool is_garki = seed % 2 == 0;
  scenario.add("days = 150\noutput.covert = true\noutput.elimination_days = 30");
  const double people = scenario.set("population", {5, 40, 40, 300, 2200});
  scenario.add(fmt::format("replicates = {}", people < 100 ? 4000 : people < 1000 ? 1000 : 200));
  if (scenario.chance(0.25)) {
    scenario.add("initial.equilibrium = true");
  } else {
    scenario.set("initial.prevalence", {0.2, 0.6});
  }
  scenario.set("parameters.recovery_rate", {0.0003, 0.01, 0.05});
  scenario.maybe_set("parameters.exposure_cv", {0.5, 2});
  const double delay = is_garki ? add_garki(scenario) : add_macdonald(scenario);
  for (const auto& rates : {std::initializer_list<double>{0, 0.2}, {1.0, 8.0}}) {
    scenario.add("[[season]]");
    scenario.set("days", {25, 60});
    scenario.set(is_garki ? "vectorial_capacity" : "reproduction_rate", rates);
  }
  for (const char* name : {"first", "second"}) {
    if (scenario.chance(0.55)) add_mass_treatment(scenario, name);
  }
  if (scenario.chance(0.5)) {
    scenario.add("[[intervention]]\ntype = 'case_detection'\nunit_cost = 1");
    scenario.set("every", {1, 20});
    scenario.set("coverage", {0.005, 0.1});
    if (scenario.chance(0.5)) scenario.add("follow_up_days = 3\nfollow_up_coverage = 0.3");
  }
  if (scenario.chance(0.3)) {
    scenario.add("[[intervention]]\ntype = 'vector_control'\nstart = 30\nhalf_life = 20");
    scenario.set("biting_cut", {0.3, 0.9});
  }
  // Without a delay, it takes frequent visits to keep a scenario away from the plain kernel.
  if (delay == 0) {
    scenario.add("[[intervention]]\ntype = 'case_detection'\nname = 'idle'\nevery = 1");
    scenario.add("coverage = 1e-30");
  }
  // An import keeps every scenario away from the windowed kernel.
  scenario.add("[[intervention]]\ntype = 'importation'\nend = 100");
  if (scenario.chance(0.5)) {
    scenario.set("rate", {0.02, 1});
  } else {
    scenario.add(fmt::format("every = 33\ncases = {}", scenario.chance(0.5) ? 1 : people / 5));
  }
  return scenario.text();
}

}  // namespace

TEST_CASE("a campaign in a village of three has the distribution of the exact chain", "[models]") {
  const VillageChain common{.z0 = 3, .r = 0.2, .days = 26, .every = 9};
  const auto with = [&](int lag, double coverage, int duration, double protection_days,
                        double import_rate, double detection) {
    VillageChain chain = common;
    std::tie(chain.lag, chain.coverage, chain.duration) = std::tie(lag, coverage, duration);
    std::tie(chain.protection_days, chain.import_rate, chain.detection) =
        std::tie(protection_days, import_rate, detection);
    return chain;
  };
  const VillageChain chain =
      GENERATE_COPY(with(0, 0, 1, 0, 0, 0.02), with(3, 0.8, 1, 3, 0, 0), with(3, 0.7, 5, 0, 0, 0),
                    with(4, 0.9, 4, 2, 0.3, 0), with(3, 0, 1, 0, 0.3, 0.15),
                    with(1, 0.05, 1, 4, 0.6, 0.05), with(2, 0.6, 3, 1, 0.6, 0.1));
  const std::string text = scenario_of_chain(chain);
  CAPTURE(text);
  const std::vector<VillageChain::Cases> exact = chain.cases_by_day();
  for (const SimulatedRuns& found : {simulate_plainly(text), simulate(text)}) {
    for (const int day : found.outputs.days) {
      for (std::size_t cases = 0; cases <= VillageChain::people; ++cases) {
        CAPTURE(day, cases);
        REQUIRE(found.share_in_bin(day, cases * SimulatedRuns::last_bin / VillageChain::people) ==
                share_of(found.runs(), exact[static_cast<std::size_t>(day)][cases]));
      }
    }
  }
}

TEST_CASE("the event kernel has the law of the plain kernel in generated campaigns", "[models]") {
  const std::string text = generated_campaign(GENERATE(range(0U, 120U)));
  CAPTURE(text);
  const SimulatedRuns tuned = simulate(text);
  const SimulatedRuns plain = simulate_plainly(text, {"seed=2"});
  check_same_distributions(tuned, plain);
}

TEST_CASE("the event kernel gives the same bits on every instruction set", "[models]") {
  const std::string text = generated_campaign(GENERATE(range(200U, 230U)));
  CAPTURE(text);
  const std::vector<double> best = simulate(text, {"replicates=5"}).sums;
  CHECK(best != simulate_plainly(text, {"replicates=5"}).sums);
  on_every_target([&] { CHECK(simulate(text, {"replicates=5"}).sums == best); });
}

TEST_CASE("a run of the event kernel owes nothing to the runs before it", "[models]") {
  const std::string text = generated_campaign(GENERATE(range(300U, 330U)));
  CAPTURE(text);
  const SimulatedRuns all = simulate(text, {"replicates=4"});
  const Outcome alone = simulate_one(text, 3);
  CHECK(all.outcomes[3].new_cases == alone.new_cases);
  CHECK(all.outcomes[3].peak_prevalence == alone.peak_prevalence);
  CHECK(all.outcomes[3].final_prevalence == alone.final_prevalence);
}

}  // namespace fadeout::test

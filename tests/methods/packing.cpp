#include <numeric>

#include "methods/ensemble/block_runner.hpp"
#include "support/catch.hpp"
#include "support/generator.hpp"
#include "support/simulate.hpp"

namespace fadeout::test {
namespace {

/// A study whose settings differ in their rates, and sometimes in their shape as well.
std::string generated_study(std::uint64_t seed) {
  ScenarioGenerator study(seed);
  study.add("kernel = 'binomial'\ndays = 200");
  study.set("replicates", {1, 3, 16, 20, 32});
  study.set("output.every", {1, 25});
  study.add(study.chance(0.5) ? "initial.equilibrium = true" : "initial.prevalence = 0.2");
  study.add(study.chance(0.5) ? "grid.population = [12, 900, 2000000]" : "population = 40");
  if (study.chance(0.3)) study.add("output.covert = true");
  const bool is_ross = seed % 5 == 0;
  const bool is_garki = !is_ross && seed % 2 == 0;
  const char* rate = is_ross    ? "mosquitoes_per_person"
                     : is_garki ? "vectorial_capacity"
                                : "reproduction_rate";
  study.add(fmt::format("model = '{}'", is_ross ? "ross" : is_garki ? "garki" : "macdonald"));
  study.add(fmt::format("grid.{} = {{ from = 0, to = {}, count = 7 }}", rate, is_ross ? 150 : 4));
  if (!is_ross) {
    if (study.chance(0.5)) study.add("grid.incubation_days = [0, 12]");
    study.add("[uncertainty]\nmethod = 'random'");
    study.set("samples", {2, 5});
    study.add("parameters.recovery_rate = { distribution = 'uniform', min = 0.005, max = 0.05 }");
    if (study.chance(0.5))
      study.add("[[season]]\ndays = 30\n[[season]]\ndays = 50\n" + std::string(rate) + " = 0.1");
  }
  if (study.chance(0.7)) {
    study.add("[[intervention]]\ntype = 'mass_treatment'\nevery = 45\ncoverage = 0.6");
    study.maybe_set("duration", {8});
    study.maybe_set("never_treated", {0.2});
    if (!is_ross) study.maybe_set("protection_days", {10});
  }
  if (study.chance(0.3)) {
    study.add("[[intervention]]\ntype = 'case_detection'\nevery = 30\ncoverage = 0.4");
    study.maybe_set("follow_up_days", {4});
  }
  if (study.chance(0.3)) {
    study.add("[[intervention]]\ntype = 'importation'\nend = 120");
    study.add(study.chance(0.5) ? "rate = 0.05" : "every = 50\ncases = 2");
  }
  if (study.chance(0.3)) {
    study.add("[[intervention]]\ntype = 'vector_control'\ndensity_cut = 0.8\nhalf_life = 40");
  }
  return study.text();
}

Bytes result_of(const Experiment& experiment, bool pack) {
  RunBlock block{std::vector<std::uint64_t>(experiment.design.points()), experiment.all_runs()};
  std::iota(block.points.begin(), block.points.end(), 0);
  const StopSource stop;
  Bytes all;
  BlockRunner(experiment, stop, pack).run(block, [&](std::size_t point, auto runs, auto tally) {
    ByteWriter out(all);
    out.put(point);
    out.put_all(runs);
    out.put_all(tally);
  });
  return all;
}

}  // namespace

TEST_CASE("settings that share a batch of lanes give the bytes that they give alone", "[methods]") {
  std::string text = generated_study(GENERATE(range(0U, 40U)));
  const std::string swept = GENERATE("", "coverage = [0, 0.3, 0.7]", "every = [20, 45]");
  if (!swept.empty()) {
    if (text.find("mass_treatment") == std::string::npos) return;
    text = "grid.mass_treatment." + swept + '\n' + text;
  }
  CAPTURE(text);
  const Experiment experiment(scenario_of(text));
  REQUIRE(experiment.make_system()->packer()->suits(experiment.scenario.replicates));
  const Bytes alone = result_of(experiment, false);
  on_every_target([&] { CHECK((result_of(experiment, true) == alone)); });
}

}  // namespace fadeout::test

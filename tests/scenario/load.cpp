#include "scenario/load.hpp"

#include "models/registry.hpp"
#include "random/stream.hpp"
#include "scenario/text.hpp"
#include "support/catch.hpp"
#include "support/simulate.hpp"

namespace fadeout::test {
namespace {

const std::string least = R"(model = "macdonald"
population = 100
days = 100
[parameters]
reproduction_rate = 2
[initial]
prevalence = 0.5
)";

const std::string treatment = "[[intervention]]\nname = \"mda\"\ntype = \"mass_treatment\"\n";

void refuses(const std::string& more, std::initializer_list<std::string> words) {
  check_refusal([&] { scenario_of(least + more); }, words);
}

}  // namespace

TEST_CASE("an error names the file, line, key, what was found and what is allowed", "[scenario]") {
  refuses(treatment + "coverage = 80", {"test.toml:11", "coverage", "80", "0 to 1", "0.8"});
  refuses(treatment + "coverge = 0.8", {"test.toml:11", "coverge", "did you mean 'coverage'"});
  refuses(treatment + "coverage = \"high\"", {"test.toml:11", "high", "number"});
  refuses(treatment + "coverage = nan", {"test.toml:11", "nan"});
  refuses(treatment + "every = 2.5", {"test.toml:11", "whole number"});
  refuses(treatment + "start = 1966-11-15", {"test.toml:11", "start_date"});
  refuses(treatment + treatment, {"test.toml:12", "duplicate name 'mda'"});
  refuses("cases = 1", {"exactly one"});
  refuses("[grid]\nrecovery_rte = [0.1]", {"test.toml:9", "did you mean 'recovery_rate'"});
  refuses("[output", {"test.toml:8"});
  check_refusal([] { scenario_of(least, {"populaton=3"}); },
                {"--set", "did you mean 'population'"});
  check_refusal([] { scenario_of(least, {"days=400000"}); }, {"days", "365250"});
}

TEST_CASE("a grid whose product overflows is refused", "[scenario]") {
  std::string grid = "[grid]\n";
  for (const char* key : {"recovery_rate", "stability_index", "reproduction_rate", "exposure_cv"}) {
    grid += std::string(key) + " = { from = 0, to = 1, count = 65536 }\n";
  }
  refuses(grid, {"test.toml", "10000000"});
}

TEST_CASE("quoted and unquoted dotted keys mean the same", "[scenario]") {
  const std::string head = least + treatment + "[grid]\n";
  CHECK(resolved_text(scenario_of(head + "mda.coverage = [0.1, 0.2]\npopulation = [5, 6]")) ==
        resolved_text(scenario_of(head + "\"mda.coverage\" = [0.1, 0.2]\npopulation = [5, 6]")));
}

TEST_CASE("a grid keeps the file's order, and a range its ends", "[scenario]") {
  const Scenario scenario = scenario_of(least +
                                        "[grid]\nrecovery_rate = [0.2, 0.1]\npopulation = { from = "
                                        "100, to = 10000, count = 3, scale = \"log\" }");
  CHECK(scenario.grid[0].values == std::vector{0.2, 0.1});
  CHECK(scenario.grid[1].values == std::vector<double>{100, 1000, 10000});
}

TEST_CASE("dates stand for days", "[scenario]") {
  const Scenario scenario =
      scenario_of("start_date = 1966-11-15\n" + least + treatment + "on = [1966-11-15, 1967-01-01]",
                  {"days=1967-11-15"});
  CHECK(scenario.days == 365);
  CHECK(scenario.interventions[0].on == std::vector<double>{0, 47});
}

TEST_CASE("the resolved text gives the same scenario again, whatever its numbers and names",
          "[scenario]") {
  const Scratch folder;
  static_cast<void>(folder.file("r.csv", "site;Day;R\nb;0;1\na;50;0,02\na;0;0,01\n"));
  Stream stream({1}, Purpose::design);
  for (const char* name : {"a b", "x.y", "q\"\\", "=1+1", "caf\u00E9/2", "#"}) {
    const std::string text =
        least + "[[intervention]]\ntype = 'mass_treatment'\nname = " + toml_string(name) +
        fmt::format("\ncoverage = [{}, {}]\non = [1, 5]\n[grid]\n{} = [{}]\n", stream.uniform(),
                    stream.uniform(), toml_string(std::string(name) + ".cure"),
                    stream.uniform() * 1e-30) +
        R"(
        [[series]]
        parameter = "recovery_rate"
        file = "r.csv"
        column = "R"
        where = { site = "a" }
        period = 100
        [uncertainty]
        method = "lhs"
        samples = 4
        parameters.stability_index = { distribution = "gamma", shape = 2, scale = 0.5 })";
    const Overrides seed{fmt::format("seed={}", stream.next())};
    const Scenario first = parse_scenario(text, folder / "s.toml", model_schemas(), seed);
    const Scenario second = scenario_of(resolved_text(first));
    CHECK(resolved_text(second) == resolved_text(first));
    CHECK(second.seed == first.seed);
    CHECK(second.interventions[0].lists == first.interventions[0].lists);
    CHECK(second.grid[0].values == first.grid[0].values);
    CHECK(second.series[0].curve.values == std::vector{0.01, 0.02});
  }
}

TEST_CASE("a series must say one thing about every day", "[scenario]") {
  const std::string series = "[[series]]\nparameter = \"recovery_rate\"\n";
  refuses(series + "days = [0, 50, 50, 100]\nvalues = [0.1, 0.1, 0.2, 0.1]",
          {"day 50 is repeated"});
  refuses(series + "days = [0, 50]\nvalues = [0.1, 0.1]", {"ends on day 50"});
  refuses(series + "days = [5, 100]\nvalues = [0.1, 0.1]", {"starts on day 5"});
}

}  // namespace fadeout::test

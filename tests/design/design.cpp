#include "design/design.hpp"

#include <numeric>
#include <set>

#include "stats/interval.hpp"
#include "support/catch.hpp"
#include "support/simulate.hpp"

namespace fadeout::test {
namespace {

Scenario uncertain(const std::string& method, int samples, const std::string& keys) {
  return scenario_of(fmt::format(R"(
    model = "macdonald"
    population = 100
    days = 10
    parameters.reproduction_rate = 2
    initial.prevalence = 0.5
    [uncertainty]
    method = "{}"
    samples = {}
    [uncertainty.parameters]
    {})",
                                 method, samples, keys));
}

std::size_t slices_met(const std::vector<double>& column) {
  std::set<int> slices;
  for (const double unit : column)
    slices.insert(static_cast<int>(unit * static_cast<double>(column.size())));
  return slices.size();
}

}  // namespace

TEST_CASE("the last key of a grid varies fastest", "[design]") {
  const Scenario scenario = scenario_of(R"(
    model = "macdonald"
    days = 10
    initial.prevalence = 0.5
    [grid]
    reproduction_rate = [1, 2]
    population = [10, 20, 30])");
  const Design design(scenario);
  CHECK(design.points() == 6);
  CHECK(design.label(4, 0) == "grid point 4 (reproduction_rate = 2, population = 20)");
}

TEST_CASE("each distribution has its mean and its standard deviation", "[design]") {
  const auto [law, mean, sd] = GENERATE(table<std::string, double, double>(
      {{"'uniform', min = 2, max = 8", 5, std::sqrt(3.0)},
       {"'loguniform', min = 1, max = 100", 21.4976, 24.9696},
       {"'normal', mean = 10, sd = 1.5", 10, 1.5},
       {"'normal', mean = 0, sd = 1", 0.797885, 0.602810},
       {"'lognormal', meanlog = 0, sdlog = 0.5", 1.133148, 0.603901},
       {"'beta', alpha = 2, beta = 6", 0.25, 0.144338},
       {"'beta', alpha = 2, beta = 6, min = 1, max = 5", 2, 0.577350},
       {"'gamma', shape = 4, scale = 0.5", 2, 1},
       {"'triangular', min = 0, mode = 1, max = 5", 2, 1.080123},
       {"'choice', values = [1, 2, 6]", 3, 2.160247}}));
  CAPTURE(law);
  const Scenario scenario =
      uncertain("lhs", 6000, "stability_index = { distribution = " + law + " }");
  const RunningMean draws = mean_of(Design(scenario).draws()[0]);
  CHECK(draws.mean() == Approx(mean).epsilon(0.002));
  CHECK(std::sqrt(draws.variance()) == Approx(sd).epsilon(0.01));
}

TEST_CASE("a normal is truncated to the key's range, and says so", "[design]") {
  const Scenario scenario = uncertain(
      "random", 2000, "initial.prevalence = { distribution = 'normal', mean = 0.9, sd = 0.1 }");
  const Design design(scenario);
  CHECK(std::ranges::max(design.draws()[0]) < 1);
  Remarks remarks;
  design.review(remarks);
  REQUIRE(remarks.warnings.size() == 1);
  CHECK(remarks.warnings[0].find("truncated to values from 0 to 1, which cuts off 15.9% of it") !=
        std::string::npos);
  const Scenario percent = uncertain(
      "random", 10, "initial.prevalence = { distribution = 'normal', mean = 80, sd = 5 }");
  check_refusal([&] { Design{percent}; }, {"initial.prevalence", "units"});
}

TEST_CASE("a whole key takes whole values, and its ends as often as the others", "[design]") {
  const Scenario scenario =
      uncertain("lhs", 400, "incubation_days = { distribution = 'uniform', min = 20, max = 23 }");
  const Design design(scenario);
  for (const double value : {20, 21, 22, 23})
    CHECK(std::ranges::count(design.draws()[0], value) == 100);
}

TEST_CASE("Latin hypercubes and scrambled Sobol points meet every slice once", "[design]") {
  const std::uint64_t seed = GENERATE(0U, 1U, 2U);
  for (const Columns& cube : {latin_hypercube({12, 100, seed}), scrambled_sobol({12, 256, seed})}) {
    for (const std::vector<double>& column : cube) CHECK(slices_met(column) == column.size());
  }
  CHECK(scrambled_sobol({2, 4, seed}) != scrambled_sobol({2, 4, seed + 1}));
}

TEST_CASE("a Morris trajectory moves each key once, by a half", "[design]") {
  const Columns cube = morris_trajectories({5, 30, 1});
  for (std::size_t first = 0; first < 180; first += 6) {
    for (const std::vector<double>& column : cube) {
      double moved = 0;
      for (std::size_t row = first + 1; row < first + 6; ++row)
        moved += std::abs(column[row] - column[row - 1]);
      CHECK(moved == 0.5);
    }
  }
}

TEST_CASE("more samples leave the earlier ones as they were", "[design]") {
  const std::string method = GENERATE("random", "sobol", "morris");
  const std::string keys =
      "stability_index = { distribution = 'uniform', min = 0, max = 1 }\nexposure_cv = [0, 1]";
  const Scenario few = uncertain(method, 8, keys);
  const Scenario many = uncertain(method, 32, keys);
  const std::vector<double> first = Design(few).draws()[0];
  std::vector<double> second = Design(many).draws()[0];
  second.resize(first.size());
  CHECK(first == second);
}

}  // namespace fadeout::test

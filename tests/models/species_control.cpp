#include <fmt/format.h>

#include "models/garki/dynamics.hpp"
#include "support/catch.hpp"
#include "support/simulate.hpp"

namespace fadeout::test {
namespace {

std::string two_species(const std::string& interventions) {
  return R"(
    model = "garki"
    kernel = "deterministic"
    population = 300
    replicates = 20
    days = 100
    initial.prevalence = 0.1
    vector = [{ name = "gambiae", mosquito_density = 3, man_biting_habit = 0.3, mosquito_survival = 0.8 },
              { name = "funestus", mosquito_density = 2, man_biting_habit = 0.5, mosquito_survival = 0.9 }]
    season = [{ days = 50 }, { days = 50, funestus.mosquito_density = 6 }]
    intervention = [)" +
         interventions + ']';
}

}  // namespace

TEST_CASE("vector control on one species leaves the other's capacity alone", "[models]") {
  const SimulatedRuns run = simulate(two_species(R"(
    { type = "vector_control", species = "funestus", start = 20, half_life = 20, density_cut = 0.8, biting_cut = 0.4, survival_cut = 0.2 },
    { type = "vector_control", name = "larvae", start = 50, density_cut = 0.5 })"));
  const auto capacity = [](double m, double a, double p) {
    return m * a * a * std::pow(p, 10) / -std::log(p);
  };
  const auto check = [&](int day, double expected) {
    const double infectious = run.mean(day, *run.outputs.channel_of(Garki::series[1]));
    CAPTURE(day);
    CHECK(run.mean(day + 10, *run.outputs.channel_of(Garki::series[2])) ==
          Approx(0.097 * -std::expm1(-5 * expected * infectious) / 5).epsilon(1e-10));
  };
  const double gambiae = capacity(3, 0.3, 0.8);
  check(19, gambiae + capacity(2, 0.5, 0.9));
  check(20, gambiae + capacity(2 * 0.2, 0.5 * 0.6, 0.9 * 0.8));
  check(40, gambiae + capacity(2 * 0.6, 0.5 * 0.8, 0.9 * 0.9));
  check(60, 0.5 * (gambiae + capacity(6 * 0.8, 0.5 * 0.9, 0.9 * 0.95)));
}

TEST_CASE("the same cut of each species is a cut of all, on every kernel", "[models]") {
  const std::string kernel =
      GENERATE("kernel=individual", "kernel=binomial", "kernel=deterministic");
  const auto spraying = [](const std::string& more) {
    return "{ type = 'vector_control', start = 5, density_cut = 0.75" + more + " },";
  };
  const std::string first = spraying(", name = 'a', species = 'gambiae'");
  const std::string second = spraying(", name = 'b', species = 'funestus'");
  // A quarter is a power of two, so both ways give the same capacity to the last bit.
  const SimulatedRuns all = simulate(two_species(spraying("")), {kernel});
  CHECK(simulate(two_species(first + second), {kernel}).sums == all.sums);
  CHECK(simulate(two_species(first), {kernel}).mean(100) > all.mean(100));
  CHECK(simulate(two_species(first), {kernel, "a.coverage=0"}).sums ==
        simulate(two_species(""), {kernel}).sums);
}

TEST_CASE("a species must be one of the scenario's vectors", "[models]") {
  const std::string cut = "{ type = 'vector_control', density_cut = 0.5, species = 'funestis' }";
  check_refusal([&] { simulate(two_species(cut)); }, {"species", "did you mean 'funestus'"});
  const std::string rest =
      "days = 9\npopulation = 9\ninitial.cases = 1\nintervention = [" + cut + ']';
  check_refusal([&] { simulate("model = 'garki'\n" + rest); }, {"[[vector]]", "has none"});
  check_refusal([&] { simulate("model = 'macdonald'\n" + rest); }, {"model has no species"});
  check_refusal(
      [] {
        simulate(two_species("{ type = 'mass_treatment', coverage = 1, species = 'gambiae' }"));
      },
      {"species"});
}

}  // namespace fadeout::test

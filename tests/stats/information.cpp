#include "stats/information.hpp"

#include <numbers>

#include "random/stream.hpp"
#include "support/catch.hpp"

namespace fadeout::test {
namespace {

std::vector<double> normal_draws(Stream& stream, std::size_t count) {
  std::vector<double> draws(count);
  for (double& draw : draws) draw = stream.normal();
  return draws;
}

/// Returns what it is worth to know the keys before choosing between `benefits` and nothing.
double worth_of(const std::vector<std::vector<double>>& keys, const std::vector<double>& benefits) {
  return value_of_knowing(
      {std::vector<double>(benefits.size()), ConditionalMean(keys).of(benefits)});
}

}  // namespace

TEST_CASE("the range of a response leaves out the replicates' noise", "[stats]") {
  const double noise = GENERATE(0.0, 1.0, 3.0);
  Stream stream({1}, Purpose::design);
  Response response{normal_draws(stream, 40000), std::vector<double>(40000, noise * noise)};
  for (double& mean : response.mean) mean = 10 + 2 * mean + noise * stream.normal();
  const auto [low, high] = range_of(response);
  CHECK(low == Approx(10 - 2 * normal_975).margin(0.1));
  CHECK(high == Approx(10 + 2 * normal_975).margin(0.1));
}

TEST_CASE("a cost for each unit of gain has no upper end if some samples gain nothing", "[stats]") {
  const std::vector<double> none(5);
  const Response cost{{6, 6, 6, 6, 6}, none};
  CHECK(range_of_ratio(cost, {{1, 1, 2, 3, 3}, none}).high == 6);
  CHECK(range_of_ratio(cost, {{-1, 1, 2, 3, 3}, none}).high == unbounded);
  CHECK(range_of_ratio(cost, {{-1, 1, 2, 3, 3}, none}).low == 2);
}

TEST_CASE("tied options share their chance of being best", "[stats]") {
  const Benefits benefits{{1, 0, 0, 5}, {1, 2, 0, 0}, {0, 0, 3, 0}};
  CHECK(chances_of_being_best(benefits) == std::vector{0.375, 0.375, 0.25});
  CHECK(value_of_knowing(benefits) == 1.25);
}

TEST_CASE("the partial value of information is the known one, also for curved and joint effects",
          "[stats]") {
  constexpr std::size_t samples = 20000;
  Stream stream({2}, Purpose::design);
  const std::vector<double> x = normal_draws(stream, samples);
  const std::vector<double> y = normal_draws(stream, samples);
  const auto benefits = [&](auto formula) {
    std::vector<double> all(samples);
    for (std::size_t i = 0; i < samples; ++i) all[i] = formula(x[i], y[i]) + stream.normal();
    return all;
  };
  const double density_at_0 = 1 / std::sqrt(2 * std::numbers::pi);

  const std::vector<double> sum = benefits([](double a, double b) { return 3 * a + 4 * b; });
  CHECK(worth_of({x}, sum) == Approx(3 * density_at_0).epsilon(0.04));
  CHECK(worth_of({x, y}, sum) == Approx(5 * density_at_0).epsilon(0.04));

  const std::vector<double> square = benefits([](double a, double) { return a * a - 1; });
  CHECK(worth_of({x}, square) == Approx(2 * density_at_0 * std::exp(-0.5)).epsilon(0.05));
  CHECK(worth_of({y}, square) < 0.015);

  const std::vector<double> product = benefits(std::multiplies{});
  CHECK(worth_of({x}, product) < 0.015);
  CHECK(worth_of({x, y}, product) == Approx(1 / std::numbers::pi).epsilon(0.05));
}

}  // namespace fadeout::test

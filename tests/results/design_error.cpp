#include "results/design_error.hpp"

#include "random/stream.hpp"
#include "stats/interval.hpp"
#include "support/catch.hpp"

namespace fadeout::test {
namespace {

/// A response on the unit cube whose mean is 1/2, by symmetry.
struct Surface {
  const char* name;
  std::size_t keys;
  double steepness;  ///< of a logistic curve in a weighted mean of the keys
  double noise;      ///< the standard deviation of each sample's value

  [[nodiscard]] double at(const Columns& unit, std::size_t sample) const {
    double sum = 0;
    for (std::size_t key = 0; key < keys; ++key)
      sum += (unit[key][sample] - 0.5) / static_cast<double>(key + 1);
    return 1 / (1 + std::exp(-steepness * sum));
  }
};

}  // namespace

TEST_CASE("the error of a mean over an even design is valid, and near the true one", "[results]") {
  const Surface surface =
      GENERATE(Surface{"one key", 1, 20, 0.02}, Surface{"gentle", 3, 3, 0.01},
               Surface{"joint threshold", 2, 40, 0.02}, Surface{"many keys", 6, 15, 0.05});
  const auto [sampling, samples] =
      GENERATE(std::pair(Sampling::lhs, 64U), std::pair(Sampling::lhs, 200U),
               std::pair(Sampling::sobol, 100U), std::pair(Sampling::sobol, 128U));
  constexpr int studies = 300;
  Scenario scenario;
  scenario.uncertainty = {sampling, samples};
  for (std::size_t key = 0; key < surface.keys; ++key) {
    scenario.slots.emplace_back().key = std::to_string(key);
    scenario.uncertainty.keys.emplace_back().slot = key;
  }
  Stream stream({1}, Purpose::transitions);
  RunningMean means;
  RunningMean half_widths;
  double covered = 0;
  for (scenario.seed = 0; scenario.seed < studies; ++scenario.seed) {
    const Columns unit = unit_samples(scenario);
    std::vector<double> response(unit[0].size());
    for (std::size_t i = 0; i < response.size(); ++i)
      response[i] = surface.at(unit, i) + surface.noise * stream.normal();
    const double half =
        stratified_error(scenario)->of(response, surface.noise * surface.noise)->half_width();
    means.add(mean_of(response).mean());
    half_widths.add(half);
    covered += std::abs(mean_of(response).mean() - 0.5) <= half ? 1 : 0;
  }
  const double ratio = half_widths.mean() / (normal_975 * std::sqrt(means.variance()));
  CAPTURE(surface.name, sampling, samples, ratio);
  CHECK(covered / studies >= 0.95 - 3 * std::sqrt(0.95 * 0.05 / studies));
  CHECK(ratio < (sampling == Sampling::lhs ? 1.25 : 2));
}

}  // namespace fadeout::test

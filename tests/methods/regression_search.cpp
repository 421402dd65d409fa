// Tries the search on made-up runs, whose true mean is known, so that its error can be measured.
#include <cmath>

#include "methods/calibration/search.hpp"
#include "random/stream.hpp"
#include "support/catch.hpp"
#include "support/simulate.hpp"

namespace fadeout::test {
namespace {

struct MadeUpCommunity {
  double people;
  double target;
  double noise;  // the variance of a run, over that of as many coins
  double steepness = 0.7;
  double jump = 0;  // in the log-odds, where they would meet the target

  /// The log-odds bend, and are lower in a small community.
  [[nodiscard]] double mean(double factor, double size) const {
    const double x = std::log(factor / 3);
    const double odds = std::log(target / (1 - target)) +
                        steepness * (x + 0.3 * std::tanh(x) * std::tanh(x)) - 60 / size +
                        60 / people + std::copysign(jump, x);
    return 1 / (1 + std::exp(-odds));
  }

  [[nodiscard]] double variance(double mean, double size) const {
    return noise * mean * (1 - mean) / size;
  }
};

struct SearchRecord {
  double true_error = 0;
  double stated_error = 0;
  double runs = 0;  // of the full size, or as many people
  int misses = 0;
};

SearchRecord record_of(const MadeUpCommunity& community, double tolerance, std::uint64_t searches) {
  const Scenario scenario = scenario_of(fmt::format(
      "model = 'imperial'\npopulation = 10\ndays = 9\ncalibrate = {{ prevalence = {}, on = 9 }}",
      community.target));
  const Observed observed = observed_by_runs(scenario, scenario.values);
  const double share = 1 / static_cast<double>(searches);
  SearchRecord record;
  for (std::uint64_t seed = 0; seed < searches; ++seed) {
    Stream stream({seed}, Purpose::transitions);
    const ValuesOfRun of_run = [&](const FactorTrial& trial, Range /*runs*/) {
      const double size = is_set(trial.people) ? trial.people : community.people;
      const double mean = community.mean(trial.factors[0], size);
      record.runs += share * size / community.people;
      return std::vector{mean + std::sqrt(community.variance(mean, size)) * stream.normal()};
    };
    const SearchResult found = search_by_regression({scenario,
                                                     observed,
                                                     {{community.target, tolerance, 1e-4, 2000}},
                                                     community.people,
                                                     1e8,
                                                     of_run},
                                                    3 * std::exp(0.8 * stream.normal()),
                                                    std::min(community.people, 1000.0));
    record.misses += found.miss ? 1 : 0;
    if (found.miss) continue;
    const double error = community.mean(found.factors[0], community.people) - community.target;
    record.true_error += share * error * error;
    record.stated_error += share * found.error * found.error;
    REQUIRE(found.error <= tolerance);
  }
  record.true_error = std::sqrt(record.true_error);
  record.stated_error = std::sqrt(record.stated_error);
  return record;
}

TEST_CASE("the search's stated error is its true one, at little more than the runs that this needs",
          "[calibration]") {
  constexpr double tolerance = 0.003;
  const auto community =
      GENERATE(MadeUpCommunity{10'000, 0.3, 0.3}, MadeUpCommunity{10'000, 0.3, 3},
               MadeUpCommunity{10'000, 0.3, 7}, MadeUpCommunity{10'000, 0.6, 20},
               MadeUpCommunity{10'000, 0.05, 10}, MadeUpCommunity{300, 0.1, 6},
               MadeUpCommunity{300, 0.1, 6, 4}, MadeUpCommunity{50, 0.4, 3});
  const SearchRecord record = record_of(community, tolerance, 600);
  const double needed =
      community.variance(community.target, community.people) / (tolerance * tolerance);
  CAPTURE(community.people, community.target, needed, record.runs, record.true_error,
          record.stated_error);
  CHECK(record.misses == 0);
  CHECK(record.true_error < 1.1 * tolerance);
  CHECK(record.true_error / record.stated_error == within(0.2, 1));
  CHECK(record.runs < std::max(1.5 * std::ceil(needed), 6.0));
}

TEST_CASE("the search refuses a target that prevalence jumps over", "[calibration]") {
  CHECK(record_of({500, 0.2, 2, 0.7, 1}, 0.001, 20).misses == 20);
}

}  // namespace
}  // namespace fadeout::test

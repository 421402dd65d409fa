#include <boost/math/distributions/binomial.hpp>
#include <boost/math/distributions/negative_binomial.hpp>
#include <boost/math/distributions/poisson.hpp>
#include <numeric>

#include "methods/inference/filter.hpp"
#include "methods/inference/observation_laws.hpp"
#include "methods/inference/track.hpp"
#include "models/registry.hpp"
#include "scenario/load.hpp"
#include "support/catch.hpp"
#include "support/simulate.hpp"

namespace fadeout::test {
namespace {

double binomial_chance(std::size_t trials, double p, std::size_t found) {
  return pdf(boost::math::binomial(static_cast<double>(trials), p), static_cast<double>(found));
}

double poisson_chance(double mean, double found) {
  if (mean == 0) return found == 0 ? 1 : 0;
  return pdf(boost::math::poisson(mean), found);
}

/// The forward recursion of Macdonald's model without a delay. It shares no code with the kernels.
class HiddenChain {
 public:
  static constexpr std::size_t people = 30;

  HiddenChain() { weights_[0][3] = 1; }

  void go_on(int days) {
    constexpr double reproduction = 2;
    constexpr double recovery = 0.02;
    constexpr std::size_t most_in_a_day = 7;
    for (int day = 0; day < days; ++day) {
      const Weights before = std::exchange(weights_, {});
      for (std::size_t infected = 0; infected <= people; ++infected) {
        const double share = static_cast<double>(infected) / people;
        const double risk = reproduction * recovery * share / (1 + share);
        for (std::size_t up = 0; up <= std::min(people - infected, most_in_a_day); ++up) {
          for (std::size_t down = 0; down <= std::min(infected, most_in_a_day); ++down) {
            const double chance = binomial_chance(people - infected, risk, up) *
                                  binomial_chance(infected, std::max(recovery - risk, 0.0), down);
            for (std::size_t cases = 0; cases + up < before.size(); ++cases)
              weights_[cases + up][infected + up - down] += chance * before[cases][infected];
          }
        }
      }
    }
  }

  void survey(std::size_t examined, std::size_t positive) {
    for (auto& row : weights_) {
      for (std::size_t infected = 0; double& weight : row)
        weight *= binomial_chance(examined, static_cast<double>(infected++) / people, positive);
    }
  }

  void count(double reporting, double found) {
    const Weights before = std::exchange(weights_, {});
    for (std::size_t cases = 0; cases < before.size(); ++cases) {
      const double chance = poisson_chance(reporting * static_cast<double>(cases), found);
      for (std::size_t infected = 0; infected <= people; ++infected)
        weights_[0][infected] += chance * before[cases][infected];
    }
  }

  [[nodiscard]] double likelihood() const {
    return std::accumulate(weights_[0].begin(), weights_[0].end(), 0.0);
  }

 private:
  using Weights = std::array<std::array<double, people + 1>, 40>;
  Weights weights_{};  // by the cases since the last count, and then by those infected
};

InferenceProblem small_problem(const Scratch& folder, const std::string& kernel) {
  static_cast<void>(folder.file("cases.csv", "day,cases\n20,1\n40,2\n60,1\n"));
  static_cast<void>(folder.file("surveys.csv", "day,examined,positive\n30,8,1\n60,5,1\n"));
  return pose_inference(parse_scenario(R"(
    model = "macdonald"
    population = 30
    days = 60
    parameters = { recovery_rate = 0.02, incubation_days = 0, stability_index = 1 }
    initial.cases = 3
    [fit]
    method = "bayesian"
    observations = ["cases.csv", "surveys.csv"]
    reporting = 0.6
    parameters.reproduction_rate = { distribution = "uniform", min = 1, max = 3 }
  )",
                                       folder / "s.toml", model_schemas(),
                                       Overrides{"kernel=" + kernel}));
}

double chance_of(const Observation& observation, const Counting& counting, double expected) {
  to_log_chances(observation, counting, {&expected, 1});
  return std::exp(expected);
}

}  // namespace

TEST_CASE("a filter's likelihood is unbiased, however few its runs", "[methods]") {
  HiddenChain chain;
  chain.go_on(20);
  chain.count(0.6, 1);
  chain.go_on(10);
  chain.survey(8, 1);
  chain.go_on(10);
  chain.count(0.6, 2);
  chain.go_on(20);
  chain.count(0.6, 1);
  chain.survey(5, 1);

  const std::string kernel = GENERATE("binomial", "individual");
  const auto runs = GENERATE(as<std::size_t>(), 1, 2, 37);
  CAPTURE(kernel, runs);
  const Scratch folder;
  const InferenceProblem problem = small_problem(folder, kernel);
  const std::atomic<bool> stop = false;
  Filter filter(problem, stop);
  RunningMean likelihood;
  for (std::uint64_t number = 0; number < 40'000 / runs; ++number)
    likelihood.add(std::exp(filter.run(0, {{0}, number}, runs).log_likelihood));
  const double error = std::sqrt(likelihood.variance() / likelihood.count());
  CHECK(error < 0.01 * chain.likelihood());
  CHECK(likelihood.mean() == within(4 * error, chain.likelihood()));
}

TEST_CASE("a filter has the same bits on every SIMD width, and with a trace", "[methods]") {
  const Scratch folder;
  const InferenceProblem problem = small_problem(folder, "binomial");
  const std::atomic<bool> stop = false;
  FilterTrace trace;
  const double traced = Filter(problem, stop).run(0, {{0.3}, 5}, 700, &trace).log_likelihood;
  on_every_target([&] {
    CHECK(Filter(problem, stop).run(0, {{0.3}, 5}, 700).log_likelihood == traced);
  });
}

TEST_CASE("counts are Poisson or negative binomial, and surveys binomial", "[methods]") {
  Stream stream({.seed = 3}, Purpose::design);
  for (int trial = 0; trial < 300; ++trial) {
    const double mean = std::exp(8 * stream.uniform() - 3);
    const double found = std::floor(2 * mean * stream.uniform());
    const double spread = stream.uniform() + 0.001;
    const Observation count{.found = found};
    CHECK(chance_of(count, {}, mean) == Approx(poisson_chance(mean, found)).epsilon(1e-9));
    const boost::math::negative_binomial law(1 / spread, 1 / (1 + spread * mean));
    CHECK(chance_of(count, {.overdispersion = spread}, mean) ==
          Approx(pdf(law, found)).epsilon(1e-9));

    const std::size_t examined = 1 + stream.below(200);
    const std::size_t positive = stream.below(examined + 1);
    const double prevalence = trial < 20 ? trial % 2 : stream.uniform();
    const Observation survey{.examined = static_cast<double>(examined),
                             .found = static_cast<double>(positive)};
    CHECK(chance_of(survey, {}, prevalence) ==
          Approx(binomial_chance(examined, prevalence, positive)).epsilon(1e-9).margin(1e-300));
  }
  CHECK(chance_of({.found = 0}, {}, 0) == Approx(1));
  CHECK(chance_of({.found = 1}, {.overdispersion = 0.5}, 0) == 0);
}

TEST_CASE("observations are drawn by the laws that weigh them", "[methods]") {
  const auto [examined, expected, counting] =
      GENERATE(table<double, double, Counting>({{unset, 0.7, {}},
                                                {unset, 45, {}},
                                                {unset, 20, {.overdispersion = 0.3}},
                                                {40, 0.2, {}},
                                                {40, 0.2, {.survey_overdispersion = 0.1}}}));
  CAPTURE(examined, expected);
  constexpr int draws = 40'000;
  Stream stream({.seed = 4}, Purpose::observations);
  std::vector<double> shares(is_set(examined) ? 41 : 400);
  for (int i = 0; i < draws; ++i) {
    const double found = draw_found({.examined = examined}, counting, expected, stream);
    shares.at(static_cast<std::size_t>(found)) += 1.0 / draws;
  }
  double total = 0;
  double squares = 0;
  for (double found = 0; const double share : shares) {
    const double chance = chance_of({.examined = examined, .found = found}, counting, expected);
    CHECK(share == share_of(draws, chance));
    total += chance;
    squares += chance * found * found;
    ++found;
  }
  CHECK(total == within(1e-9, 1));
  if (is_set(examined)) {
    const double binomial = 40 * 0.2 * 0.8;
    CHECK(squares - 8 * 8 == Approx(binomial * (1 + 39 * counting.survey_overdispersion)));
  }
}

TEST_CASE("resampling gives each run its share of the copies, and leaves parents in place",
          "[methods]") {
  Stream stream({.seed = 5}, Purpose::design);
  for (int trial = 0; trial < 300; ++trial) {
    std::vector<double> logs(1 + stream.below(60));
    for (double& log : logs) log = stream.chance(0.3) ? -unbounded : (trial % 8) * stream.normal();
    logs[stream.below(logs.size())] = 0;
    Weights weights;
    weights.assign(logs);
    constexpr int steps = 200;
    std::vector<double> mean_copies(logs.size());
    std::vector<std::uint32_t> parents;
    for (int step = 0; step < steps; ++step) {
      weights.resample((step + 0.5) / steps, parents);
      REQUIRE(std::ranges::all_of(parents, [&](auto one) { return parents[one] == one; }));
      for (const std::uint32_t parent : parents) mean_copies[parent] += 1.0 / steps;
    }
    for (std::size_t run = 0; run < logs.size(); ++run) {
      const double share = static_cast<double>(logs.size()) * weights[run];
      REQUIRE(mean_copies[run] == within(share > 0 ? 1.01 / steps : 0, share));
    }
  }
}

TEST_CASE("at most 5% of whole series leave their envelope, and not far fewer", "[methods]") {
  const bool has_ties = GENERATE(false, true);
  Stream stream({.seed = 6}, Purpose::design);
  const auto draw_rows = [&](std::size_t series) {
    std::vector<std::vector<float>> rows(12);
    for (std::size_t i = 0; i < series; ++i) {
      for (double walk = 0; std::vector<float> & row : rows) {
        walk += 3 * stream.normal();
        row.push_back(static_cast<float>(has_ties ? std::round(walk) : walk));
      }
    }
    return rows;
  };
  const auto own = draw_rows(10'000);
  const auto ranges = envelope_of(own, 0.05);
  const auto share_outside = [&](const std::vector<std::vector<float>>& rows) {
    std::set<std::size_t> outside;
    for (std::size_t row = 0; const auto& [low, high] : ranges) {
      for (std::size_t i = 0; i < rows[row].size(); ++i) {
        if (rows[row][i] < low || rows[row][i] > high) outside.insert(i);
      }
      ++row;
    }
    return static_cast<double>(outside.size()) / static_cast<double>(rows[0].size());
  };
  CHECK(share_outside(own) <= 0.05);
  CHECK(share_outside(draw_rows(40'000)) == within(0.011, has_ties ? 0.043 : 0.05));
}

}  // namespace fadeout::test

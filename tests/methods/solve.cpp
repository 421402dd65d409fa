#include <fmt/format.h>

#include <set>

#include "methods/solve/search.hpp"
#include "methods/solve/tasks.hpp"
#include "models/markov.hpp"
#include "random/counts.hpp"
#include "results/design_error.hpp"
#include "support/catch.hpp"
#include "support/simulate.hpp"

namespace fadeout::test {
namespace {

using solving::Question;
using Chance = std::function<double(double)>;

Question chance_of(double target) {
  return {
      .target = target,
      .first_runs = static_cast<std::uint64_t>(std::max(64.0, 12 / std::min(target, 1 - target))),
      .max_replicates = 300'000};
}

/// Searches on a known curve. Each sample, if there are several, shifts the curve along the key.
Solution solve_curve(Question question, const Chance& chance, std::uint64_t seed,
                     double spread = 0) {
  Stream stream({seed}, Purpose::design);
  std::vector<double> shifts(question.samples);
  for (double& shift : shifts) shift = spread * stream.normal();
  question.over_samples = [](std::span<const double> values) {
    return mean_over_samples(values, 1, std::nullopt);
  };
  return solving::search(question, [&](std::span<const solving::Request> requests) {
    std::vector<std::vector<solving::Sums>> all;
    for (const auto& [value, replicates, futures] : requests) {
      all.emplace_back();
      for (const double shift : shifts) {
        const double hits = draw_binomial(stream, static_cast<std::int32_t>(replicates.count),
                                          chance(value + shift));
        all.back().push_back({hits, hits});
      }
    }
    return all;
  });
}

double normal_cdf(double z) { return std::erfc(-z / std::sqrt(2)) / 2; }

/// Returns where a monotone curve has the target, between 0 and 1.
double root_of(const Chance& curve, double target) {
  double low = 0;
  double high = 1;
  for (int halving = 0; halving < 40; ++halving) {
    const double middle = (low + high) / 2;
    ((curve(middle) < target) == (curve(0) < target) ? low : high) = middle;
  }
  return low;
}

Solution solve_scenario(const std::string& text, std::uint64_t seed) {
  const SolveProblem problem(scenario_of(text, {fmt::format("seed={}", seed)}));
  const StopSource stop;
  solving::Context context(problem, stop);
  return solving::WholeSearch{0, {1000, 1000}}.run(context);
}

constexpr std::string_view chain_scenario = R"(
  model = "macdonald"
  kernel = "binomial"
  population = 8
  days = 60
  initial.prevalence = 0.5
  parameters = { reproduction_rate = 3, stability_index = 1, recovery_rate = 0.1, incubation_days = 2 }
  intervention = [{ name = "mda", type = "mass_treatment", every = 10, coverage = 0.8 }]
  [solve]
  outcome = "fadeout_probability"
)";

double exact_chance(std::size_t people, double coverage) {
  return Chain{.people = people,
               .cases = (people + 1) / 2,
               .z0 = 3,
               .r = 0.1,
               .i = 2,
               .days = 60,
               .coverage = coverage,
               .every = 10}
      .curve()
      .back();
}

}  // namespace

TEST_CASE("the interval of a solved value holds the truth about 95% of the time", "[methods]") {
  const std::vector<std::pair<Chance, double>> curves{
      {[](double x) { return normal_cdf((x - 0.6) / 0.1); }, 0.9},
      {[](double x) { return normal_cdf((x - 0.6) / 0.02); }, 0.5},
      {[](double x) { return std::exp(-std::exp(-(x - 0.4) / 0.05)); }, 0.95},
      {[](double x) { return 0.85 * normal_cdf((x - 0.5) / 0.06); }, 0.75},
      {[](double x) { return std::exp(-40 * x); }, 0.8},
      {[](double x) { return 0.2 + 0.3 * x; }, 0.3},
      {[](double x) { return x * x * x; }, 0.1}};
  const std::size_t which = GENERATE(range(0U, 7U));
  const auto& [curve, target] = curves[which];
  const double truth = root_of(curve, target);
  Question question = chance_of(target);
  question.max_replicates = which == 5 ? 100'000 : 2'000'000;
  constexpr int searches = 1000;
  double held = 0;
  double precise = 0;
  double runs = 0;
  for (int seed = 0; seed < searches; ++seed) {
    const Solution found = solve_curve(question, curve, static_cast<std::uint64_t>(seed));
    held += found.value.low <= truth && truth <= found.value.high ? 1 : 0;
    precise += found.status == SolveStatus::solved ? 1 : 0;
    runs += found.runs();
    if (found.status == SolveStatus::solved) REQUIRE(found.value.half_width() <= 0.005);
  }
  CAPTURE(which, held, precise, runs / searches);
  // With 1,000 searches, three standard errors are 2%.
  CHECK(held >= 0.93 * searches);
  CHECK(held <= 0.985 * searches);
  // The flattest curve needs more runs than the search may use.
  CHECK((which == 5 ? searches - precise : precise) >= 0.97 * searches);
}

// A run ends at 10 (x - 0.6) + a z + e, where z is its past's and e its future's own normal
// variate. The outcome is that number plus 10, or whether it is above 0.
TEST_CASE("futures that share a past give an honest interval, in less time", "[methods]") {
  const double from_past = GENERATE(0.0, 0.3, 1.0, 4.0);
  const bool is_counted = GENERATE(false, true);
  constexpr double past_share = 0.9;
  const double spread = std::hypot(from_past, 1);
  Question question = chance_of(0.8);
  question.tolerance = 0.012 * spread;
  if (!is_counted) {
    question.target = 10;
    question.is_probability = false;
    question.reading = solving::Reading::noisy;
  }
  const double truth =
      is_counted ? root_of([&](double x) { return normal_cdf(10 * (x - 0.6) / spread); }, 0.8)
                 : 0.6;
  question.max = truth + 0.4 * spread;
  question.min = truth - 0.5 * spread;

  // It adds the time that a search takes, in whole runs.
  const auto search = [&](double shared, std::uint64_t seed, double& time) {
    question.past_share = shared;
    Stream stream({seed}, Purpose::design);
    return solving::search(question, [&](std::span<const solving::Request> requests) {
      std::vector<std::vector<solving::Sums>> all;
      std::set<std::uint64_t> pasts;
      for (const auto& [value, replicates, futures] : requests) {
        solving::Sums& sums = all.emplace_back(1)[0];
        for (std::uint64_t past = replicates.first; past < replicates.end(); ++past) {
          const double z = Stream({seed, 1, past}, Purpose::design).normal();
          double mean = 0;
          for (std::uint64_t future = 0; future < futures; ++future) {
            const double end = 10 * (value - 0.6) + from_past * z + stream.normal();
            mean += (is_counted ? static_cast<double>(end > 0) : end + 10) /
                    static_cast<double>(futures);
          }
          sums += {mean, mean * mean};
          time += (pasts.insert(past).second ? past_share : 0) +
                  (1 - past_share) * static_cast<double>(futures);
        }
      }
      return all;
    });
  };
  constexpr std::uint64_t searches = 500;
  double held = 0;
  double shared_time = 0;
  double plain_time = 0;
  for (std::uint64_t seed = 0; seed < searches; ++seed) {
    const Solution found = search(past_share, seed, shared_time);
    held += found.value.low <= truth && truth <= found.value.high ? 1 : 0;
    search(0, seed, plain_time);
  }
  CAPTURE(from_past, is_counted, held, shared_time / plain_time);
  // With 500 searches, three standard errors are 3%.
  CHECK(held >= 0.92 * searches);
  CHECK(shared_time < (from_past < 1 ? 0.5 : 1.1) * plain_time);
}

TEST_CASE("with uncertain keys, the interval allows for the choice of samples", "[methods]") {
  const double width = GENERATE(0.003, 0.05);
  Question question = chance_of(0.8);
  question.samples = 100;
  question.max_replicates = 5000;
  const double truth =
      root_of([&](double x) { return normal_cdf((x - 0.5) / std::hypot(width, 0.1)); }, 0.8);
  double held = 0;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    const Solution found = solve_curve(
        question, [&](double x) { return normal_cdf((x - 0.5) / width); }, seed, 0.1);
    held += found.value.low <= truth && truth <= found.value.high ? 1 : 0;
    REQUIRE(found.status == SolveStatus::few_samples);
  }
  CAPTURE(width);
  CHECK(held >= 0.915 * 400);
  CHECK(held <= 0.99 * 400);
}

TEST_CASE("a whole-number key gives the first value that meets the target", "[methods]") {
  struct Case {
    Chance curve;
    double min, max, answer;
    bool is_least;
  };
  const std::vector<Case> cases{
      {[](double n) { return 1 - std::pow(0.6, n); }, 0, 12, 5, true},
      {[](double n) { return n < 37 ? 0.0 : 1.0; }, 1, 100, 37, true},
      {[](double n) { return std::exp(-n / 2000); }, 10, 100'000, 210, false},
      {[](double n) { return normal_cdf((n - 20) / 5); }, 0, 60, 27, true}};
  const Case& own = cases[GENERATE(range(0U, 4U))];
  Question question = chance_of(0.9);
  std::tie(question.min, question.max, question.is_whole) = std::tuple(own.min, own.max, true);
  double held = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    const auto [value, status, is_least, tried] = solve_curve(question, own.curve, seed);
    REQUIRE(is_least == own.is_least);
    REQUIRE(value.value == within(0.1 * own.answer, own.answer));
    REQUIRE(std::ranges::all_of(
        tried, [](const TriedValue& one) { return one.value == std::floor(one.value); }));
    held += value.low <= own.answer && own.answer <= value.high ? 1 : 0;
  }
  CAPTURE(own.answer);
  CHECK(held >= 0.92 * 300);
}

TEST_CASE("a crossing just inside a bound gets an interval that is open there", "[methods]") {
  const bool is_at_max = GENERATE(true, false);
  constexpr double answer = 0.997;
  int open = 0;
  int held = 0;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    const Solution found = solve_curve(
        chance_of(0.5), [&](double x) { return 0.5 * (is_at_max ? x : 1 - x) / answer; }, seed);
    if (!std::isinf(is_at_max ? found.value.high : found.value.low)) continue;
    ++open;
    CHECK(found.is_least == is_at_max);
    CHECK(found.value.value == within(0.03, is_at_max ? answer : 1 - answer));
    held += (is_at_max ? found.value.low <= answer : found.value.high >= 1 - answer) ? 1 : 0;
  }
  CHECK(open > 40);
  CHECK(held >= 0.92 * open);
}

TEST_CASE("a search says when there is no single crossing", "[methods]") {
  const std::uint64_t seed = GENERATE(range(0U, 50U));
  const auto found = [&](const Chance& curve) { return solve_curve(chance_of(0.5), curve, seed); };
  CHECK(found([](double x) { return 0.4 * x; }).status == SolveStatus::out_of_reach);
  CHECK(found([](double x) { return 0.7 + 0.2 * x; }).status == SolveStatus::met_throughout);
  CHECK(!is_set(found([](double x) { return 0.4 * x; }).value.value));
  // By chance, a search may take so near a miss for a crossing, but its interval then reaches the
  // bound.
  const Solution near = found([](double x) { return 0.4995 * x; });
  CHECK((near.status == SolveStatus::too_close || near.value.high >= 1));
  const Solution hump = found([](double x) { return 3.6 * x * (1 - x); });
  CHECK(hump.status == SolveStatus::not_monotone);
  CHECK(hump.value.value == within(0.01, 1.0 / 6));
  // This peak lies between two values of the first scan.
  CHECK(found([](double x) { return std::exp(-std::pow((x - 0.31) / 0.03, 2)); }).status ==
        SolveStatus::not_monotone);
}

TEST_CASE("solved values agree with the exact chain", "[methods]") {
  const double coverage = root_of([](double x) { return exact_chance(8, x); }, 0.5);
  int held = 0;
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    const Interval found =
        solve_scenario(
            fmt::format("{}key = 'mda.coverage'\nmin = 0\nmax = 1\ntarget = 0.5", chain_scenario),
            seed)
            .value;
    CHECK(found.value == within(0.012, coverage));
    held += found.low <= coverage && coverage <= found.high ? 1 : 0;
  }
  CHECK(held >= 34);

  // The critical community size, for a target half way between the chances of two sizes.
  const double target = (exact_chance(6, 0.8) + exact_chance(7, 0.8)) / 2;
  const Solution size = solve_scenario(
      fmt::format("{}key = 'population'\nmin = 4\nmax = 40\ntarget = {}", chain_scenario, target),
      1);
  CHECK((size.value.value == 6 && size.value.low == 6 && size.value.high == 6 && !size.is_least));
}

}  // namespace fadeout::test

#include "stats/knapsack.hpp"

#include "random/stream.hpp"
#include "support/catch.hpp"

namespace fadeout::test {
namespace {

/// The options of some districts, of which each has as many.
struct Offer {
  std::size_t each;
  std::vector<CostAndEffect> options;

  [[nodiscard]] std::size_t districts() const { return options.size() / each; }

  [[nodiscard]] CostAndEffect total_of(std::span<const std::uint32_t> plan) const {
    CostAndEffect total{0, 0};
    for (std::size_t district = 0; district < districts(); ++district) {
      total.cost += options[district * each + plan[district]].cost;
      total.effect += options[district * each + plan[district]].effect;
    }
    return total;
  }

  [[nodiscard]] double best_of_all_plans(double budget) const {
    double best = -unbounded;
    std::vector<std::uint32_t> plan(districts());
    for (std::size_t digit = 0; digit < plan.size();) {
      if (const CostAndEffect total = total_of(plan); total.cost <= budget)
        best = std::max(best, total.effect);
      for (digit = 0; digit < plan.size() && ++plan[digit] == each; ++digit) plan[digit] = 0;
    }
    return best;
  }

  /// Fills in a table by budget, which needs whole costs.
  [[nodiscard]] double best_by_table(std::size_t budget) const {
    std::vector<double> best(budget + 1, 0);
    for (std::size_t district = 0; district < districts(); ++district) {
      std::vector<double> next(budget + 1, -unbounded);
      for (const auto& [cost, effect] : std::span(options).subspan(district * each, each)) {
        for (auto spent = static_cast<std::size_t>(cost); spent <= budget; ++spent)
          next[spent] =
              std::max(next[spent], best[spent - static_cast<std::size_t>(cost)] + effect);
      }
      best = std::move(next);
    }
    return best.back();
  }
};

}  // namespace

TEST_CASE("the knapsack finds the best of all plans", "[stats]") {
  const std::uint64_t seed = GENERATE(range(0U, 600U));
  Stream stream({seed}, Purpose::design);
  Offer offer{2 + stream.below(4)};
  offer.options.resize(offer.each * (1 + stream.below(6)));
  for (std::size_t i = 0; CostAndEffect & one : offer.options) {
    // Whole numbers give ties, and gains that follow the costs give many nearly equal plans.
    one.cost = seed % 3 == 0 ? static_cast<double>(stream.below(6)) : 100 * stream.uniform();
    one.effect = seed % 3 == 0   ? static_cast<double>(stream.below(8)) - 2
                 : seed % 3 == 1 ? one.cost + stream.normal()
                                 : 30 * stream.normal();
    if (i++ % offer.each > 0 && stream.chance(0.15)) one.cost = unset;
  }
  const Knapsack knapsack(offer.options, offer.each);
  CHECK_FALSE(knapsack.affords(knapsack.least_cost() - 0.01));
  for (const double share : {0.0, 0.1, 0.37, 0.5, 0.8, 1.0, 2.0}) {
    const double budget = std::lerp(knapsack.least_cost(), knapsack.greatest_cost(), share);
    const Purchase best = knapsack.best(budget);
    CAPTURE(seed, share);
    CHECK(offer.total_of(best.options).cost <= budget + 1e-9);
    CHECK(offer.total_of(best.options).effect ==
          Approx(offer.best_of_all_plans(budget + 1e-9)).margin(1e-9));
    CHECK(best.possible_gain == 0);
  }
}

TEST_CASE("the knapsack agrees with a table by budget for many districts", "[stats]") {
  const double scatter = GENERATE(0.01, 1.0, 20.0);
  Stream stream({GENERATE(1U, 2U)}, Purpose::design);
  Offer offer{8, std::vector<CostAndEffect>(std::size_t{8} * 150)};
  for (CostAndEffect& one : offer.options) {
    one.cost = static_cast<double>(stream.below(60));
    one.effect = one.cost + scatter * stream.normal();
  }
  const Knapsack knapsack(offer.options, offer.each);
  for (const std::size_t budget : {1500U, 3001U, 6000U}) {
    const Purchase best = knapsack.best(static_cast<double>(budget));
    CHECK(offer.total_of(best.options).effect ==
          Approx(offer.best_by_table(budget)).epsilon(1e-12));
    CHECK(best.possible_gain == 0);
  }
}

}  // namespace fadeout::test

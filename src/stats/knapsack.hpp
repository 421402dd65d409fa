// Chooses one option for each district, so that the total gain is greatest within a budget. This is
// the multiple-choice knapsack problem, solved exactly for costs that are any real numbers.
//
// Buying upgrades in the order of their gain for money gives a nearly best plan. Only the districts
// whose upgrades are near the last one bought are in doubt. So the search takes districts outwards
// from there, keeps the partial plans that no other beats in both cost and gain, and drops each
// that cannot win even at the best rate that is left (Pisinger 1995).
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "stats/frontier.hpp"

namespace fadeout {

struct Purchase {
  std::vector<std::uint32_t> options;  ///< by district
  /// No plan gains more than this beyond it. It is 0 unless very many plans are nearly tied, and
  /// the search had to drop some.
  double possible_gain = 0;
};

class Knapsack {
 public:
  /// `options` has `each` for every district in turn. One without a cost is forbidden, and every
  /// district needs one that is not.
  Knapsack(std::span<const CostAndEffect> options, std::size_t each);

  [[nodiscard]] double least_cost() const { return least_cost_; }

  /// Returns the cost beyond which nothing more can be gained.
  [[nodiscard]] double greatest_cost() const { return greatest_cost_; }

  /// Returns whether a budget reaches the least cost, apart from rounding.
  [[nodiscard]] bool affords(double budget) const { return budget + slack_ >= least_cost_; }

  /// Returns the best plan, or the cheapest if none is within the budget. Of equal gains, the
  /// cheaper wins.
  [[nodiscard]] Purchase best(double budget) const;

 private:
  struct Option {
    double cost;
    double gain;
    std::uint32_t number;
  };

  /// A step along a district's efficient frontier, to the option at position `to` in `options_`.
  struct Upgrade {
    double rate;
    double cost;
    std::uint32_t district;
    std::uint32_t to;
  };

  class Search;

  void add_upgrades(std::uint32_t district);

  std::vector<Option> options_;        // those that no other dominates, by district and by cost
  std::vector<std::uint32_t> firsts_;  // where each district's begin, and where the last's end
  std::vector<Upgrade> upgrades_;      // the best rate first
  double least_cost_ = 0;
  double greatest_cost_ = 0;
  double slack_ = 0;
  double negligible_gain_ = 0;
};

}  // namespace fadeout

#include "stats/frontier.hpp"

#include <algorithm>
#include <numeric>

namespace fadeout {

std::vector<FrontierPlace> efficient_frontier(std::span<const CostAndEffect> options) {
  std::vector<std::size_t> order(options.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(
      order, {}, [&](std::size_t i) { return std::pair(options[i].cost, -options[i].effect); });
  const auto ratio = [&](std::size_t cheaper, std::size_t dearer) {
    return (options[dearer].cost - options[cheaper].cost) /
           (options[dearer].effect - options[cheaper].effect);
  };

  std::vector<FrontierPlace> places(options.size());
  std::vector<std::size_t> frontier;
  for (const std::size_t own : order) {
    if (!frontier.empty() && options[own].effect <= options[frontier.back()].effect) continue;
    // The ratios must rise along the frontier.
    while (frontier.size() > 1 && ratio(frontier.back(), own) < places[frontier.back()].ratio) {
      places[frontier.back()] = {Dominance::extended};
      frontier.pop_back();
    }
    places[own] = {Dominance::efficient};
    if (!frontier.empty())
      places[own] = {Dominance::efficient, ratio(frontier.back(), own), frontier.back()};
    frontier.push_back(own);
  }
  return places;
}

}  // namespace fadeout

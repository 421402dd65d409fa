#include "stats/frontier.hpp"

#include "random/stream.hpp"
#include "support/catch.hpp"

namespace fadeout::test {

TEST_CASE("the frontier marks dominance, by extension too, and gives ratios along it", "[stats]") {
  const std::vector<CostAndEffect> options{{0, 0},    {100, 10}, {150, 30},
                                           {160, 25}, {400, 40}, {400, 40}};
  const std::vector<FrontierPlace> places = efficient_frontier(options);
  using enum Dominance;
  for (std::size_t i = 0; const Dominance expected :
                          {efficient, extended, efficient, dominated, efficient, dominated}) {
    CAPTURE(i);
    CHECK(places[i].dominance == expected);
    CHECK(is_set(places[i].ratio) == (i == 2 || i == 4));
    ++i;
  }
  CHECK((places[2].ratio == 5 && places[2].against == 0));
  CHECK((places[4].ratio == 25 && places[4].against == 2));
}

TEST_CASE("at any willingness to pay, the frontier's ratios choose the best net benefit",
          "[stats]") {
  Stream stream({GENERATE(range(0U, 200U))}, Purpose::design);
  std::vector<CostAndEffect> options(1 + stream.below(9));
  for (CostAndEffect& one : options)
    one = {static_cast<double>(stream.below(12)), static_cast<double>(stream.below(12)) - 3};
  const std::vector<FrontierPlace> places = efficient_frontier(options);
  for (const double willingness : {0.011, 0.31, 0.99, 1.7, 50.3}) {
    const auto benefit = [&](const CostAndEffect& one) {
      return willingness * one.effect - one.cost;
    };
    double best = -unbounded;
    CostAndEffect chosen{-1, 0};
    for (std::size_t i = 0; i < options.size(); ++i) {
      best = std::max(best, benefit(options[i]));
      if (places[i].dominance == Dominance::efficient && !(places[i].ratio > willingness) &&
          options[i].cost > chosen.cost)
        chosen = options[i];
    }
    CHECK(benefit(chosen) == Approx(best));
  }
}

}  // namespace fadeout::test

#include "random/counts.hpp"

#include <map>

#include "support/catch.hpp"

namespace fadeout::test {

TEST_CASE("hypergeometric draws have the exact distribution", "[random]") {
  using Urn = std::array<std::int32_t, 3>;
  const auto [total, marked, chosen] =
      GENERATE(Urn{5, 2, 1}, Urn{10, 7, 8}, Urn{9, 9, 4}, Urn{30, 25, 20}, Urn{200, 9, 150},
               Urn{1000, 300, 40}, Urn{2'000'000'000, 1'000'000, 5000});
  const auto log_choose = [](double n, double k) {
    double sum = 0;
    for (double i = 0; i < std::min(k, n - k); ++i)
      sum += std::log((n - i) / (i + 1));  // NOLINT(bugprone-float-loop-counter)
    return sum;
  };
  constexpr int draws = 100'000;
  Stream stream({3}, Purpose::case_classes);
  std::map<std::int32_t, double> shares;
  for (int i = 0; i < draws; ++i)
    shares[draw_hypergeometric(stream, total, marked, chosen)] += 1.0 / draws;
  CHECK(shares.begin()->first >= marked - (total - chosen));
  CHECK(shares.rbegin()->first <= std::min(marked, chosen));
  for (const auto& [k, share] : shares) {
    CAPTURE(total, marked, chosen, k);
    CHECK(share ==
          share_of(draws, std::exp(log_choose(marked, k) + log_choose(total - marked, chosen - k) -
                                   log_choose(total, chosen))));
  }
}

TEST_CASE("a sum of binomials has the draws of its terms", "[random]") {
  Stream cases({1}, Purpose::design);
  Stream together({2}, Purpose::design);
  Stream apart = together;
  BinomialSum sum(together);
  std::int64_t expected = 0;
  for (int term = 0; term < 5000; ++term) {
    const auto trials = static_cast<std::int32_t>(cases.below(cases.chance(0.99) ? 9 : 100));
    const double chance = std::clamp(1.02 * cases.uniform() - 0.01, 0.0, 1.0);
    sum.add(trials, chance);
    expected += draw_binomial(apart, trials, chance);
  }
  CHECK(sum.total() == expected);
  CHECK(together.next() == apart.next());
}

}  // namespace fadeout::test

#include "random/binomial.hpp"

#include <boost/math/distributions/binomial.hpp>
#include <map>

#include "support/catch.hpp"

namespace fadeout::test {
namespace {

using Exact = boost::math::binomial_distribution<long double>;

struct Lanes {
  AlignedVector<std::int32_t> n = AlignedVector<std::int32_t>(max_lanes);
  AlignedVector<double> p = AlignedVector<double>(max_lanes);
  AlignedVector<std::uint32_t> words = AlignedVector<std::uint32_t>(max_lanes);
  AlignedVector<std::int32_t> out = AlignedVector<std::int32_t>(max_lanes);
};

/// Means from 1e-4 to `max_mean`, with p on either side of a half.
std::pair<std::int32_t, double> random_law(Stream& stream, double max_mean) {
  const double n =
      std::floor(std::exp(stream.uniform() * std::log(stream.chance(0.5) ? 2e9 : 2e3)));
  const double mean = 1e-4 * std::exp(stream.uniform() * std::log(max_mean / 1e-4));
  const double p = mean < n / 2 ? mean / n : stream.uniform() / 2;
  return {static_cast<std::int32_t>(n), stream.chance(0.2) ? 1 - p : p};
}

/// The least word whose draw is greater than `k`.
std::uint32_t first_word_above(std::int32_t n, double p, std::int32_t k) {
  return static_cast<std::uint32_t>(std::min(std::ldexp(cdf(Exact(n, p), k), 32), 0x1p32L - 1));
}

/// Returns how many lanes the quick methods answered.
std::size_t check_quick_answers(Lanes& lanes) {
  std::vector<std::pair<std::int32_t, std::int32_t>> exact;
  for (std::size_t i = 0; i < max_lanes; ++i) {
    const std::uint64_t bits = std::uint64_t{lanes.words[i]} << 32;
    exact.emplace_back(binomial_quantile(lanes.n[i], lanes.p[i], bits),
                       binomial_quantile(lanes.n[i], lanes.p[i], bits | 0xFFFFFFFF));
  }
  std::size_t answered = 0;
  on_every_target([&] {
    const bool doubts = quick_binomial_quantiles(lanes.n.data(), lanes.p.data(), lanes.words.data(),
                                                 lanes.out.data(), max_lanes);
    answered = max_lanes - static_cast<std::size_t>(std::ranges::count(lanes.out, in_doubt));
    REQUIRE((doubts || answered == max_lanes));
    for (std::size_t i = 0; i < max_lanes; ++i) {
      if (lanes.out[i] == in_doubt || exact[i] == std::pair(lanes.out[i], lanes.out[i])) continue;
      FAIL("n " << lanes.n[i] << ", p " << lanes.p[i] << ", word " << lanes.words[i] << " gave "
                << lanes.out[i] << " for " << exact[i].first);
    }
  });
  return answered;
}

}  // namespace

TEST_CASE("the binomial quantile inverts the exact distribution, far into both tails", "[random]") {
  Stream stream({1}, Purpose::design);
  for (int trial = 0; trial < 1500; ++trial) {
    const auto [n, p] = random_law(stream, 1e5);
    const std::uint64_t from_end = stream.next() >> (1 + stream.below(60));
    const long double tail = std::ldexp(static_cast<long double>(from_end) + 0.5L, -64);
    const Exact law(n, p);
    const std::int32_t low = binomial_quantile(n, p, from_end);
    const std::int32_t high = binomial_quantile(n, p, ~from_end);
    CAPTURE(n, p, from_end, low, high);
    constexpr long double slack = 1 + 1e-8L;
    REQUIRE(cdf(law, low) * slack > tail);
    REQUIRE((low == 0 || cdf(law, low - 1) < tail * slack));
    REQUIRE(cdf(complement(law, high)) < tail * slack);
    REQUIRE((high == 0 || cdf(complement(law, high - 1)) * slack > tail));
  }
}

TEST_CASE("certain draws are certain at the extreme uniforms", "[random]") {
  for (const std::uint64_t bits : {0UL, 1UL << 63, ~0UL}) {
    CHECK(binomial_quantile(0, 0.3, bits) == 0);
    CHECK(binomial_quantile(1000, 0, bits) == 0);
    CHECK(binomial_quantile(1000, 1, bits) == 1000);
    CHECK(binomial_quantile(2'000'000'000, 1, bits) == 2'000'000'000);
  }
  CHECK(binomial_quantile(10, 0.5, 0) == 0);
  CHECK(binomial_quantile(10, 0.5, ~0UL) == 10);
  CHECK(binomial_quantile(1, 1e-18, ~0UL) == 1);
  CHECK(binomial_quantile(1, 1 - 0x1p-53, 0) == 0);
}

TEST_CASE("a quick answer is the exact quantile on every target", "[random]") {
  Stream stream({2}, Purpose::design);
  Lanes lanes;
  std::size_t answered = 0;
  constexpr std::size_t batches = 600;
  for (std::size_t batch = 0; batch < batches; ++batch) {
    // Batches of small means alone, and of small chances alone, take code of their own.
    for (std::size_t i = 0; i < max_lanes; ++i) {
      std::tie(lanes.n[i], lanes.p[i]) =
          random_law(stream, std::array{0.02, 0.5, 9.0, 3e4}[batch % 4]);
      if (batch % 8 < 4 && lanes.p[i] > 0.015) lanes.p[i] = 0.015 / lanes.n[i];
      lanes.words[i] = static_cast<std::uint32_t>(stream.next());
    }
    answered += check_quick_answers(lanes);
  }
  CHECK(answered > batches * max_lanes * 99 / 100);
}

TEST_CASE("quick answers stay exact beside the steps of the distribution", "[random]") {
  Stream stream({3}, Purpose::design);
  Lanes lanes;
  for (std::size_t batch = 0; batch < 400; ++batch) {
    for (std::size_t i = 0; i < max_lanes; i += 8) {
      auto [n, p] = random_law(stream, std::array{0.5, 9.0, 60.0, 3e5}[batch % 4]);
      if (batch % 8 < 2 && p > 0.015) p = 0.015 / n;
      const std::uint64_t bits = stream.next() >> stream.below(stream.chance(0.5) ? 1 : 24);
      const std::uint32_t step =
          first_word_above(n, p, binomial_quantile(n, p, stream.chance(0.5) ? bits : ~bits));
      for (std::size_t j = i; j < i + 8; ++j) {
        const auto offset = static_cast<std::uint32_t>(stream.next() >> (42 + stream.below(22)));
        lanes.n[j] = n;
        lanes.p[j] = p;
        lanes.words[j] = j % 2 == 0 ? step + offset : step - offset;
      }
    }
    check_quick_answers(lanes);
  }
}

TEST_CASE("lanes draw with the exact probabilities", "[random]") {
  const auto [n, p] = GENERATE(table<std::int32_t, double>({{0, 0.4},
                                                            {50, 0},
                                                            {50, 1},
                                                            {1, 0.5},
                                                            {446, 0.003},
                                                            {1000, 1 - 1e-4},
                                                            {16'000'000, 3e-10},
                                                            {30, 0.33},
                                                            {52'000, 0.002},
                                                            {1'000'000'000, 1e-7}}));
  CAPTURE(n, p);
  Lanes lanes;
  std::ranges::fill(lanes.n, n);
  std::ranges::fill(lanes.p, p);
  LaneStreams streams;
  streams.resize(max_lanes);
  for (std::size_t lane = 0; lane < max_lanes; ++lane)
    streams.seed(lane, {4, 0, lane}, Purpose::transitions);
  constexpr int rounds = 8000;
  std::map<std::int32_t, double> counts;
  for (int round = 0; round < rounds; ++round) {
    streams.binomials(lanes.n.data(), lanes.p.data(), lanes.out.data(), max_lanes);
    for (const std::int32_t k : lanes.out) ++counts[k];
  }
  constexpr double draws = rounds * max_lanes;
  double so_far = 0;
  for (const auto& [k, count] : counts) {
    CAPTURE(k);
    CHECK((so_far += count) / draws == share_of(draws, static_cast<double>(cdf(Exact(n, p), k))));
  }
}

}  // namespace fadeout::test

#include <numeric>

#include "random/binomial.hpp"
#include "random/philox.hpp"
#include "random/stable_math.hpp"
#include "random/trials.hpp"
#include "support/catch.hpp"

namespace fadeout::test {

TEST_CASE("Philox gives the words of NumPy's", "[random]") {
  CHECK(philox({}, {}) ==
        SeedWords{0x16554d9eca36314c, 0xdb20fe9d672d0fdc, 0xd7e772cee186176b, 0x7e68b68aec7ba23b});
  CHECK(philox({0x243f6a8885a308d3, 0x13198a2e03707344, 0xa4093822299f31d0, 0x082efa98ec4e6c89},
               {0x452821e638d01377, 0xbe5466cf34e90c6c}) ==
        SeedWords{0xa528f45403e61d95, 0x38c72dbd566e9788, 0xa5a1610e72fd18b5, 0x57bd43b5e52b7fe6});
}

// A change here changes every result: raise latest_revision with it.
TEST_CASE("golden draws pin the streams on every target", "[random]") {
  on_every_target([] {
    Stream stream({0, 0, 0}, Purpose::transitions);
    CHECK(stream.next() == 3112170447941177422U);
    CHECK(Stream({1, 2, 3}, Purpose::interventions).next() == 6522424017154056151U);

    LaneStreams lanes;
    lanes.resize(lane_group);
    for (std::size_t lane = 0; lane < lane_group; ++lane)
      lanes.seed(lane, {1, 0, lane}, Purpose::transitions);
    const AlignedVector<std::int32_t> n{1000, 1000, 1000, 1000000, 0, 0, 0, 0,
                                        0,    0,    0,    0,       0, 0, 0, 0};
    const AlignedVector<double> p{0.003, 0.3, 0.999, 0.01, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0};
    AlignedVector<std::int32_t> out(lane_group);
    lanes.binomials(n.data(), p.data(), out.data(), lane_group);
    CHECK(std::vector(out.begin(), out.begin() + 4) == std::vector{4, 286, 998, 10072});

    TrialStream trials;
    trials.seed({1}, Purpose::transitions);
    std::vector<std::uint64_t> candidates;
    trials.for_each_candidate(1000, Bound::above(0.004),
                              [&](std::uint64_t at, double) { candidates.push_back(at); });
    CHECK(candidates == std::vector<std::uint64_t>{172, 225, 702, 917});
  });
}

TEST_CASE("every part of a key gives another stream", "[random]") {
  std::vector<std::uint64_t> words;
  for (const StreamKey key : {StreamKey{}, {1}, {0, 1}, {0, 0, 1}, {0, 0, 0, 1}, {1UL << 32}}) {
    words.push_back(Stream(key, Purpose::transitions).next());
    words.push_back(Stream(key, Purpose::interventions).next());
  }
  std::ranges::sort(words);
  CHECK(std::ranges::adjacent_find(words) == words.end());
}

TEST_CASE("skipping and thinning give each trial its own chance, independently", "[random]") {
  const double most = GENERATE(0.004, 0.3, 1.0);
  constexpr std::size_t people = 5;
  constexpr int days = 1'000'000;
  TrialStream trials;
  trials.seed({5}, Purpose::transitions);
  std::array<double, 1 << people> patterns{};
  const auto chance = [&](std::size_t person) {
    return most * static_cast<double>(person) / (people - 1);
  };
  for (int day = 0; day < days; ++day) {
    std::size_t pattern = 0;
    trials.for_each_candidate(people, Bound::above(most), [&](std::uint64_t person, double mark) {
      if (mark < chance(person)) pattern |= std::size_t{1} << person;
    });
    ++patterns[pattern];
  }
  for (std::size_t pattern = 0; pattern < patterns.size(); ++pattern) {
    double exact = 1;
    for (std::size_t i = 0; i < people; ++i)
      exact *= (pattern >> i & 1) != 0 ? chance(i) : 1 - chance(i);
    CHECK(patterns[pattern] / days == share_of(days, exact));
  }
}

TEST_CASE("a tiny chance among many trials keeps its mean", "[random]") {
  TrialStream trials;
  trials.seed({6}, Purpose::transitions);
  constexpr int days = 2'000'000;
  double quiet_days = 0;
  for (int day = 0; day < days; ++day) {
    bool any = false;
    trials.for_each_candidate(16'000'000, Bound::above(3e-10),
                              [&](std::uint64_t, double mark) { any |= mark < 3e-10; });
    quiet_days += any ? 0 : 1;
  }
  CHECK(quiet_days / days == share_of(days, std::exp(16e6 * std::log1p(-3e-10))));
}

TEST_CASE("a grid has the candidates of one long row, however dense they are", "[random]") {
  const std::uint64_t columns = GENERATE(1U, 7U, 1000U, 100'000U);
  const Bound bound = Bound::above(GENERATE(0.001, 0.02, 1.0));
  std::array<std::vector<std::pair<std::uint64_t, double>>, 2> found;
  TrialStream trials;
  trials.seed({4}, Purpose::transitions);
  TrialStream copy = trials;
  for (int twice = 0; twice < 2; ++twice) {
    trials.for_each_candidate(5 * columns, bound, [&](std::uint64_t trial, double mark) {
      found[0].emplace_back(trial, mark);
    });
    copy.for_each_candidate(
        5, columns, bound, [&](std::uint64_t row, std::uint64_t column, double mark) {
          found[1].emplace_back(column < columns ? row * columns + column : ~0U, mark);
        });
  }
  CHECK((found[0] == found[1]));
}

TEST_CASE("flags are cleared with the given chance", "[random]") {
  const double chance = GENERATE(0.0, 0.001, 0.6, 0.999, 1.0);
  TrialStream trials;
  trials.seed({7}, Purpose::transitions);
  AlignedVector<std::uint8_t> flags((1 << 23) + 37, 9);
  const auto cleared = static_cast<double>(trials.clear_each(flags, chance));
  CHECK(cleared == static_cast<double>(std::ranges::count(flags, 8)));
  CHECK(std::ranges::count(flags, 8) + std::ranges::count(flags, 9) == std::ssize(flags));
  CHECK(cleared / (0x1p23 + 37) == share_of(0x1p23, chance));
}

TEST_CASE("gamma variates have their mean and variance", "[random]") {
  const double shape = GENERATE(0.25, 1.0, 4.0);
  Stream stream({8}, Purpose::exposure);
  constexpr double count = 400'000;
  double sum = 0;
  double squares = 0;
  for (int i = 0; i < count; ++i) {
    const double deviation = stream.gamma(shape) - shape;
    sum += deviation;
    squares += deviation * deviation;
  }
  CHECK(sum / count == within(4.5 * std::sqrt(shape / count), 0));
  CHECK(squares / count == within(4.5 * std::sqrt((2 * shape * shape + 6 * shape) / count), shape));
}

TEST_CASE("the bit-stable functions agree with libm to a few last places", "[random]") {
  Stream stream({9}, Purpose::design);
  double worst = 0;
  const auto compare = [&](double own, double libm) {
    worst = std::max(worst, std::abs(own / libm - 1));
  };
  for (int trial = 0; trial < 100'000; ++trial) {
    const double small = std::ldexp(stream.uniform(), -static_cast<int>(stream.below(60)));
    const double large = 700 * (2 * stream.uniform() - 1);
    compare(stable::exp(large), std::exp(large));
    compare(stable::expm1(-small), std::expm1(-small));
    compare(stable::expm1(40 * small), std::expm1(40 * small));
    compare(stable::log(small), std::log(small));
    compare(stable::log1p(-small), std::log1p(-small));
  }
  CHECK(worst < 2e-15);
}

}  // namespace fadeout::test

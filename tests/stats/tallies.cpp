#include "random/binomial.hpp"
#include "stats/columns.hpp"
#include "stats/fixed_point_scale.hpp"
#include "stats/histogram.hpp"
#include "stats/interval.hpp"
#include "stats/paired_runs.hpp"
#include "support/catch.hpp"

namespace fadeout::test {

TEST_CASE("moments are the same however the values are cut up, on every target", "[stats]") {
  Stream stream({1}, Purpose::design);
  std::vector<double> values(200'000);
  for (double& value : values) value = 0.999 + 1e-3 * stream.uniform();
  const FixedPointScale fixed(1, 1000);
  const Moments whole = fixed.moments(values);
  CHECK(fixed.mean(whole.sum, values.size()) == within(1e-13, mean_of(values).mean()));
  CHECK(fixed.variance(whole, values.size()) == Approx(mean_of(values).variance()).epsilon(1e-9));
  on_every_target([&] {
    Moments parts;
    for (std::span<const double> rest = values; !rest.empty();) {
      const std::size_t count = std::min(rest.size(), stream.below(300));
      parts += fixed.moments(rest.last(count));
      rest = rest.first(rest.size() - count);
    }
    CHECK((parts.sum == whole.sum && parts.squares == whole.squares &&
           fixed.sum(values) == whole.sum));
  });
}

TEST_CASE("equal values have their mean and no variance, up to the most that a point can hold",
          "[stats]") {
  const FixedPointScale fixed(1, 1000);
  const Moments one = fixed.moments(std::array{0.999});
  const Moments all{one.sum * max_values, one.squares * max_values};
  CHECK(fixed.mean(all.sum, max_values) == 0.999);
  CHECK(fixed.variance(all, max_values) == 0);
}

TEST_CASE("a value that a tally cannot hold is an error, on every target", "[stats]") {
  const double bad = GENERATE(-1e-9, 17.0, 1e300, std::numeric_limits<double>::infinity(),
                              std::numeric_limits<double>::quiet_NaN());
  const FixedPointScale fixed(1, 1000);
  on_every_target([&] {
    std::vector<double> values(37, 1);
    CHECK(fixed.mean(fixed.moments(values).sum, values.size()) == 1);
    for (double& value : values) {
      value = bad;
      CHECK_THROWS_AS(fixed.sum(values), std::overflow_error);
      CHECK_THROWS_AS(fixed.moments(values), std::overflow_error);
      value = 1;
    }
  });
}

TEST_CASE("quantiles are exact up to 2,048 cases, and within 0.05% beyond", "[stats]") {
  const double people = GENERATE(7.0, 2048.0, 52'000.0, 2e9);
  Stream stream({2}, Purpose::design);
  std::vector<double> shares(3001);
  for (double& share : shares) share = std::round(people * std::pow(stream.uniform(), 3)) / people;
  const ShareBins bins(people);
  Histogram histogram;
  bins.count(shares, histogram);
  shares.resize(3500);  // runs that have faded out
  std::ranges::sort(shares);
  for (const double level : {0.0, 0.025, 0.3, 0.5, 0.975, 1.0}) {
    const double exact =
        interpolated_quantile(shares.size(), level, [&](std::uint64_t i) { return shares[i]; });
    CHECK(bins.quantile(histogram, shares.size(), level) ==
          within(people < 2049 ? 0 : 0.0005 * exact, exact));
  }
}

TEST_CASE("columns sort for any number of rows", "[stats]") {
  Stream stream({3}, Purpose::design);
  for (std::size_t rows = 1; rows <= 64; ++rows) {
    constexpr std::size_t columns = 19;
    std::vector<double> table(rows * columns);
    for (double& value : table) value = stream.uniform();
    const auto column = [&](std::size_t index) {
      std::vector<double> values;
      for (std::size_t at = index; at < table.size(); at += columns) values.push_back(table[at]);
      return values;
    };
    std::vector<double> expected = column(rows % columns);
    std::ranges::sort(expected);
    sort_columns(table, columns);
    REQUIRE(column(rows % columns) == expected);
  }
}

TEST_CASE("Wilson's interval has its textbook values", "[stats]") {
  CHECK(wilson(81.0 / 263, 263).low == within(5e-5, 0.2553));
  CHECK(wilson(81.0 / 263, 263).high == within(5e-5, 0.3662));
  CHECK(wilson(0, 20).low == 0);
  CHECK(wilson(0, 20).high == within(5e-5, 0.1611));
  CHECK(wilson(1, 20).high == 1);
}

TEST_CASE("the interval of a pooled share covers, although replicates of a sample agree",
          "[stats]") {
  Stream stream({4}, Purpose::design);
  constexpr int studies = 2000;
  int covered = 0;
  for (int study = 0; study < studies; ++study) {
    std::vector<double> shares(60);
    for (double& share : shares)
      share = binomial_quantile(200, std::pow(stream.uniform(), 4), stream.next()) / 200.0;
    const Interval interval = wilson(mean_of(shares).mean(), effective_trials(shares, 60 * 200));
    covered += interval.low <= 0.2 && interval.high >= 0.2 ? 1 : 0;
  }
  CHECK(static_cast<double>(covered) / studies == within(0.02, 0.95));
}

TEST_CASE("a paired difference holds the truth, also if one side has more runs", "[stats]") {
  const bool are_shares = GENERATE(false, true);
  const std::uint64_t second_count = GENERATE(100U, 300U, 1500U);
  Stream stream({second_count}, Purpose::design);
  std::vector<double> shared(1500);
  const auto below = [&](double limit) {
    return [&, limit](std::uint64_t run) { return shared[run] < limit ? 1.0 : 0.0; };
  };
  int held = 0;
  for (int study = 0; study < 2000; ++study) {
    for (double& value : shared) value = stream.uniform();
    const Interval found = paired_difference(300, below(0.3), second_count, below(0.5), are_shares);
    held += found.low <= 0.2 && 0.2 <= found.high ? 1 : 0;
  }
  CAPTURE(are_shares, second_count);
  CHECK(held == Approx(1900).margin(50));
}

}  // namespace fadeout::test

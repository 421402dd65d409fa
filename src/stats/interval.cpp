#include "stats/interval.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "random/laws.hpp"
#include "random/stable_math.hpp"
#include "scenario/diagnostics.hpp"

namespace fadeout {

std::string interval_text(const Interval& interval) {
  const int digits = digits_for_interval(interval.low, interval.high);
  return fmt::format("{} ({} to {})", rounded_text(interval.value, digits),
                     rounded_text(interval.low, digits), rounded_text(interval.high, digits));
}

double student_975(double degrees) { return student_quantile(degrees, 0.975); }

Interval wilson(double share, double trials) {
  const double pull = normal_975 * normal_975 / trials;
  const double middle = (share + pull / 2) / (1 + pull);
  const double half = std::sqrt(pull * (share * (1 - share) + pull / 4)) / (1 + pull);
  return {share, share == 0 ? 0 : middle - half, share == 1 ? 1 : middle + half};
}

Interval modified_wilson(double share, double trials) {
  const auto poisson_bound = [&](double own) {
    // Entry k, from 1, is the mean at which a Poisson count reaches k 5% of the time.
    constexpr std::array means{0.0, 0.051293, 0.355362, 0.817691};
    const double count = std::round(own * trials);
    return count < means.size() ? means[static_cast<std::size_t>(count)] / trials : 1;
  };
  const Interval plain = wilson(share, trials);
  return {share, std::min(plain.low, poisson_bound(share)),
          std::max(plain.high, 1 - poisson_bound(1 - share))};
}

double effective_trials(std::span<const double> shares, double trials) {
  if (shares.size() < 2) return trials;
  const RunningMean clusters = mean_of(shares);
  const double binomial = clusters.mean() * (1 - clusters.mean());
  if (binomial <= 0) return clusters.count();
  const double shrink = normal_975 / student_975(clusters.count() - 1);
  const double matching = binomial * clusters.count() * shrink * shrink;
  return matching < trials * clusters.variance() ? matching / clusters.variance() : trials;
}

Interval RunningMean::interval() const {
  if (count_ < 2) return {mean_};
  const double half = student_975(count_ - 1) * std::sqrt(variance() / count_);
  return {mean_, mean_ - half, mean_ + half};
}

RunningMean mean_of(std::span<const double> values) {
  RunningMean mean;
  for (const double value : values) mean.add(value);
  return mean;
}

Interval rare_mean(std::span<const double> estimates) {
  const double largest = std::ranges::max(estimates);
  if (largest == 0) return {0, 0, unset};
  // It is relative to the largest, since the squares of the estimates may underflow.
  RunningMean relative;
  for (const double estimate : estimates) relative.add(estimate / largest);
  const double mean = relative.mean() * largest;
  const double factor = stable::exp(relative.interval().half_width() / relative.mean());
  return {mean, mean / factor, std::min(mean * factor, 1.0)};
}

Interval paired_shares(double gained, double lost, double trials) {
  const double up = (gained + 1) / (trials + 2);
  const double down = (lost + 1) / (trials + 2);
  const double half =
      normal_975 * std::sqrt((up + down - (up - down) * (up - down)) / (trials + 2));
  return {(gained - lost) / trials, std::max(up - down - half, -1.0),
          std::min(up - down + half, 1.0)};
}

Interval difference_of(const Interval& first, const Interval& second, double correlation) {
  const auto joint = [&](double a, double b) {
    return correlation == 0 ? std::hypot(a, b)
                            : std::sqrt(std::max(a * a + b * b - 2 * correlation * a * b, 0.0));
  };
  const double value = second.value - first.value;
  return {value, value - joint(second.value - second.low, first.high - first.value),
          value + joint(second.high - second.value, first.value - first.low)};
}

}  // namespace fadeout

#include "methods/inference/observation_laws.hpp"

#include <cmath>

#include "random/counts.hpp"
#include "random/simd.hpp"
#include "random/stable_math.hpp"

namespace fadeout {
namespace {

/// Overdispersion below this cannot be told from none.
constexpr double least_spread = 1e-8;

/// This is Stirling's series, once the argument has been raised to 10. Unlike the C library's, it
/// has the same bits on every processor.
double log_gamma(double x) {
  double product = 1;
  while (x < 10) product *= x++;
  const double square = 1 / (x * x);
  constexpr double log_root_two_pi = 0.91893853320467274;
  return (x - 0.5) * stable::log(x) - x + log_root_two_pi - stable::log(product) +
         (1.0 / 12 - square * (1.0 / 360 - square * (1.0 / 1260 - square / 1680))) / x;
}

/// Returns the log of x (x + 1) ... (x + count - 1).
double log_rising(double x, double count) {
  if (count == 0) return 0;
  return x > 0 ? log_gamma(x + count) - log_gamma(x) : -unbounded;
}

/// Returns the log of x to the power of `count`, without a branch.
inline double log_power(double x, double count) {
  const double log = stable::log(x > 0x1p-1000 ? x : 0x1p-1000);
  const double at_zero = count > 0 ? -unbounded : 0;
  return x > 0 ? count * log : at_zero;
}

template <class Law>
void apply_in_vectors(std::span<double> values, const Law& law) {
  vectorised([&] {
    double* const all = values.data();
    const Law own = law;
#pragma omp simd
    for (std::size_t i = 0; i < values.size(); ++i) all[i] = own(all[i]);
  });
}

void to_log_chances_of_count(double count, double spread, std::span<double> values) {
  const double orders = log_gamma(count + 1);
  if (spread < least_spread)
    return apply_in_vectors(values, [=](double m) { return log_power(m, count) - m - orders; });
  const double constant = log_rising(1 / spread, count) + count * stable::log(spread) - orders;
  apply_in_vectors(values, [=](double m) {
    return log_power(m, count) - (count + 1 / spread) * stable::log1p(spread * m) + constant;
  });
}

/// Returns the sum of the two shapes of a beta law that gives this correlation.
double beta_size(double correlation) { return 1 / correlation - 1; }

void to_log_chances_of_survey(double positive, double negative, double correlation,
                              std::span<double> values) {
  const double ways =
      log_gamma(positive + negative + 1) - log_gamma(positive + 1) - log_gamma(negative + 1);
  if (correlation < least_spread) {
    return apply_in_vectors(values, [=](double p) {
      return log_power(p, positive) + log_power(1 - p, negative) + ways;
    });
  }
  const double size = beta_size(correlation);
  const double constant = ways - log_rising(size, positive + negative);
  for (double& p : values)
    p = log_rising(size * p, positive) + log_rising(size * (1 - p), negative) + constant;
}

/// This is the method of Ahrens and Dieter (1974): a gamma variate is the time of many events.
double draw_poisson(double mean, Stream& stream) {
  double count = 0;
  while (mean > 16) {
    const double events = std::floor(std::min(0.875 * mean, 2e9));
    const double time = stream.gamma(events);
    if (time > mean)
      return count + draw_binomial(stream, static_cast<std::int32_t>(events - 1), mean / time);
    count += events;
    mean -= time;
  }
  const double limit = stable::exp(-mean);
  double product = stream.uniform();
  for (; product > limit; ++count) product *= stream.uniform();
  return count;
}

}  // namespace

void to_log_chances(const Observation& observation, const Counting& counting,
                    std::span<double> values) {
  if (!observation.is_survey())
    return to_log_chances_of_count(observation.found, counting.overdispersion, values);
  to_log_chances_of_survey(observation.found, observation.examined - observation.found,
                           counting.survey_overdispersion, values);
}

double draw_found(const Observation& observation, const Counting& counting, double expected,
                  Stream& stream) {
  if (!observation.is_survey()) {
    const double spread = counting.overdispersion;
    return draw_poisson(
        spread < least_spread ? expected : expected * spread * stream.gamma(1 / spread), stream);
  }
  if (counting.survey_overdispersion >= least_spread && expected > 0 && expected < 1) {
    const double size = beta_size(counting.survey_overdispersion);
    const double positive = stream.gamma(size * expected);
    const double all = positive + stream.gamma(size * (1 - expected));
    // Both variates can be too small for a double, where the law has all its weight at 0 and 1.
    if (all == 0) return stream.chance(expected) ? observation.examined : 0;
    expected = positive / all;
  }
  return draw_binomial(stream, static_cast<std::int32_t>(observation.examined),
                       std::clamp(expected, 0.0, 1.0));
}

}  // namespace fadeout

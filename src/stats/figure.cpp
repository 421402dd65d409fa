#include "stats/figure.hpp"

#include <algorithm>
#include <cmath>

namespace fadeout {

void remove_noise(std::span<double> values, double noise) {
  const RunningMean all = mean_of(values);
  if (!(noise > 0) || all.variance() == 0) return;
  const double kept = std::sqrt(std::max(1 - noise / all.variance(), 0.0));
  for (double& value : values) value = all.mean() + kept * (value - all.mean());
}

std::vector<double> without_noise(const Response& response) {
  std::vector<double> values = response.mean;
  remove_noise(values, mean_of(response.noise).mean());
  return values;
}

KeyRange central_range(std::vector<double> values) {
  if (values.size() < 2 || !std::ranges::all_of(values, is_set)) return {};
  const auto quantile = [&](double level) {
    const double position = level * static_cast<double>(values.size() - 1);
    const auto below = values.begin() + static_cast<std::ptrdiff_t>(position);
    std::ranges::nth_element(values, below);
    const double above = *std::min_element(below + 1, values.end());
    return std::isinf(above) ? above : std::lerp(*below, above, position - std::floor(position));
  };
  return {quantile(0.025), quantile(0.975)};
}

KeyRange range_of(const Response& response) {
  const RunningMean all = mean_of(response.mean);
  const double noise = mean_of(response.noise).mean();
  // With two replicates, the ratio of the two variances has a standard error of 2 / sqrt(samples).
  const bool is_unclear =
      all.count() > 1 && all.variance() < noise * (1 + 3 / std::sqrt(all.count()));
  return is_unclear ? KeyRange{all.mean(), all.mean()} : central_range(without_noise(response));
}

KeyRange range_of_ratio(const Response& cost, const Response& gain) {
  std::vector<double> ratios = without_noise(cost);
  for (std::size_t sample = 0; const double own : without_noise(gain)) {
    ratios[sample] = own > 0 ? ratios[sample] / own : unbounded;
    ++sample;
  }
  return central_range(std::move(ratios));
}

void add_response(Response& total, const Response& part, double factor) {
  total.mean.resize(part.mean.size());
  total.noise.resize(part.mean.size());
  for (std::size_t sample = 0; sample < part.mean.size(); ++sample) {
    total.mean[sample] += factor * part.mean[sample];
    total.noise[sample] += factor * factor * part.noise[sample];
  }
}

Response paired_response(std::span<const double> first, std::span<const double> second,
                         std::size_t samples) {
  const std::size_t of_first = first.size() / samples;
  const std::size_t of_second = second.size() / samples;
  const std::size_t pairs = std::min(of_first, of_second);
  Response response;
  for (std::size_t sample = 0; sample < samples; ++sample) {
    const std::span a = first.subspan(sample * of_first, of_first);
    const std::span b = second.subspan(sample * of_second, of_second);
    RunningMean change;
    for (std::size_t run = 0; run < pairs; ++run) change.add(a[run] - b[run]);
    double mean = change.mean();
    double noise = change.variance() / change.count();
    if (of_first != of_second) {
      // Under `precision` one side has more runs, and its mean uses them all.
      const RunningMean longer = mean_of(of_first > of_second ? a : b);
      const RunningMean shorter = mean_of(of_first > of_second ? b : a);
      mean = (of_first > of_second ? 1 : -1) * (longer.mean() - shorter.mean());
      noise = (change.variance() - shorter.variance()) / longer.count() +
              shorter.variance() / shorter.count();
    }
    response.mean.push_back(mean);
    response.noise.push_back(pairs > 1 ? noise : unset);
  }
  return response;
}

}  // namespace fadeout

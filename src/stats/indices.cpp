#include "stats/indices.hpp"

#include <algorithm>
#include <cmath>

namespace fadeout {

Diagnosis diagnose(const Response& response, std::size_t cluster) {
  const auto [least, greatest] = std::ranges::minmax(response.mean);
  if (!is_set(least)) return {};
  const double size = std::max(std::abs(least), std::abs(greatest));
  if (greatest - least <= std::max(response.resolution, 64 * 0x1p-52 * size)) {
    return {Verdict::constant};
  }
  const double noise = mean_of(response.noise).mean();
  if (!is_set(noise)) return {Verdict::noise_unknown};
  if (noise == 0) return {Verdict::sound, 0};

  // The variance that remains once the noise is subtracted must be clearly above zero.
  const RunningMean all = mean_of(response.mean);
  RunningMean signal;
  for (std::size_t first = 0; first < response.mean.size(); first += cluster) {
    double sum = 0;
    for (std::size_t i = first; i < first + cluster; ++i) {
      const double deviation = response.mean[i] - all.mean();
      sum += deviation * deviation * all.count() / (all.count() - 1) - response.noise[i];
    }
    signal.add(sum);
  }
  const double share = std::min(noise / all.variance(), 1.0);
  if (share > 0.5 && !(signal.interval().low > 0)) return {Verdict::all_noise, share};
  return {share > max_noise ? Verdict::noisy : Verdict::sound, share};
}

// The first-order index follows Saltelli and others (2010), and the total index Jansen (1999). The
// rows' noises are independent, so they cancel in the product of the former and add to the square
// of the latter.
std::vector<Interval> sobol_indices(const Response& response, std::size_t keys,
                                    const Resampling& resampling) {
  const std::size_t rows = keys + 2;
  const std::size_t blocks = response.mean.size() / rows;
  const auto noise = [&](std::size_t i) {
    return is_set(response.noise[i]) ? response.noise[i] : 0;
  };
  RunningMean centre;
  for (std::size_t first = 0; first < response.mean.size(); first += rows) {
    centre.add((response.mean[first] + response.mean[first + 1]) / 2);
  }

  std::vector<double> terms;
  for (std::size_t first = 0; first < response.mean.size(); first += rows) {
    const double a = response.mean[first] - centre.mean();
    const double b = response.mean[first + 1] - centre.mean();
    terms.push_back((a + b) / 2);
    terms.push_back((a * a + b * b - noise(first) - noise(first + 1)) / 2);
    for (std::size_t row = first + 2; row < first + rows; ++row) {
      const double change = response.mean[row] - response.mean[first];
      terms.push_back(b * change);
      terms.push_back((change * change - noise(first) - noise(row)) / 2);
    }
  }

  const auto indices = [&](std::span<const double> weights) {
    const std::vector<double> mean = weighted_means(terms, weights);
    const double variance = mean[1] - mean[0] * mean[0];
    std::vector<double> figures(2 * keys, unset);
    for (std::size_t key = 0; variance > 0 && key < keys; ++key) {
      figures[key] = mean[2 + 2 * key] / variance;
      figures[keys + key] = mean[3 + 2 * key] / variance;
    }
    return figures;
  };
  return bootstrap(blocks, indices, resampling);
}

std::vector<Interval> morris_indices(const Response& response,
                                     std::span<const std::vector<double>> trajectories,
                                     const Resampling& resampling) {
  const std::size_t keys = trajectories.size();
  const std::size_t count = response.mean.size() / (keys + 1);
  std::vector<std::vector<double>> effects(keys);
  for (std::size_t row = 1; row < response.mean.size(); ++row) {
    for (std::size_t key = 0; row % (keys + 1) != 0 && key < keys; ++key) {
      const double step = trajectories[key][row] - trajectories[key][row - 1];
      if (step != 0) effects[key].push_back((response.mean[row] - response.mean[row - 1]) / step);
    }
  }

  std::vector<double> terms(count * 3 * keys);
  for (std::size_t key = 0; key < keys; ++key) {
    const double centre = mean_of(effects[key]).mean();
    for (std::size_t i = 0; i < count; ++i) {
      double* term = &terms[3 * (i * keys + key)];
      term[0] = std::abs(effects[key][i]);
      term[1] = effects[key][i] - centre;
      term[2] = term[1] * term[1];
    }
  }

  const auto indices = [&, n = static_cast<double>(count)](std::span<const double> weights) {
    const std::vector<double> mean = weighted_means(terms, weights);
    std::vector<double> figures(2 * keys);
    for (std::size_t key = 0; key < keys; ++key) {
      const double* own = &mean[3 * key];
      figures[key] = own[0];
      figures[keys + key] = std::sqrt(std::max(own[2] - own[1] * own[1], 0.0) * n / (n - 1));
    }
    return figures;
  };
  return bootstrap(count, indices, resampling);
}

}  // namespace fadeout

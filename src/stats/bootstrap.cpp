#include "stats/bootstrap.hpp"

#include <algorithm>

#include "random/simd.hpp"
#include "random/stream.hpp"
#include "stats/histogram.hpp"

namespace fadeout {

std::vector<Interval> bootstrap(std::size_t units, const Statistic& statistic,
                                const Resampling& resampling) {
  std::vector<double> weights(units, 1);
  const std::vector<double> whole = statistic(weights);
  std::vector<std::vector<double>> seen(whole.size());
  Stream stream({resampling.seed}, Purpose::resampling);
  for (int resample = 0; resample < resamples; ++resample) {
    resampling.poll();
    std::ranges::fill(weights, 0);
    for (std::size_t unit = 0; unit < units; ++unit) ++weights[stream.below(units)];
    const std::vector<double> figures = statistic(weights);
    for (std::size_t i = 0; i < figures.size(); ++i) {
      if (std::isfinite(figures[i])) seen[i].push_back(figures[i]);
    }
  }

  std::vector<Interval> intervals(whole.size());
  for (std::size_t i = 0; i < whole.size(); ++i) {
    if (!std::isfinite(whole[i]) || seen[i].empty()) continue;
    std::ranges::sort(seen[i]);
    const auto at = [&](std::uint64_t position) { return seen[i][position]; };
    intervals[i] = {whole[i], std::min(interpolated_quantile(seen[i].size(), 0.025, at), whole[i]),
                    std::max(interpolated_quantile(seen[i].size(), 0.975, at), whole[i])};
  }
  return intervals;
}

std::vector<double> weighted_means(std::span<const double> terms, std::span<const double> weights) {
  const std::size_t columns = terms.size() / weights.size();
  std::vector<double> means(columns);
  vectorised([=, sum = means.data()] {
    for (std::size_t row = 0; row < weights.size(); ++row) {
      const double weight = weights[row];
      const double* term = &terms[row * columns];
#pragma omp simd
      for (std::size_t column = 0; column < columns; ++column) sum[column] += weight * term[column];
    }
  });
  for (double& mean : means) mean /= static_cast<double>(weights.size());
  return means;
}

}  // namespace fadeout

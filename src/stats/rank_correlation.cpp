#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "random/simd.hpp"
#include "stats/indices.hpp"

namespace fadeout {
namespace {

/// A column, sorted once so that every resample is ranked in one pass.
class Ranking {
 public:
  Ranking(const std::vector<double>& values, double resolution) : order_(values.size()) {
    std::iota(order_.begin(), order_.end(), 0);
    std::ranges::stable_sort(order_, {}, [&](std::size_t i) { return values[i]; });
    std::size_t first = 0;
    for (std::size_t i = 1; i <= order_.size(); ++i) {
      if (i < order_.size() && values[order_[i]] - values[order_[first]] <= resolution) continue;
      tie_ends_.push_back(first = i);
    }
  }

  /// Writes the ranks, centred and scaled to (-1/2, 1/2), to out[row * stride]. Tied values share
  /// one rank.
  void rank(std::span<const double> weights, double* out, std::size_t stride) const {
    const auto total = static_cast<double>(weights.size());
    double before = 0;
    std::size_t first = 0;
    for (const std::size_t end : tie_ends_) {
      double tied = 0;
      for (std::size_t i = first; i < end; ++i) tied += weights[order_[i]];
      const double rank = (before + (tied - total) / 2) / total;
      for (; first < end; ++first) out[order_[first] * stride] = rank;
      before += tied;
    }
  }

 private:
  std::vector<std::size_t> order_;
  std::vector<std::size_t> tie_ends_;
};

using Matrix = std::vector<std::vector<double>>;

Matrix covariances(std::span<const double> ranks, std::span<const double> weights) {
  const std::size_t size = ranks.size() / weights.size();
  Matrix matrix(size, std::vector<double>(size));
  vectorised([&] {
    for (std::size_t row = 0; row < weights.size(); ++row) {
      const double* rank = &ranks[row * size];
      for (std::size_t i = 0; weights[row] > 0 && i < size; ++i) {
        const double part = weights[row] * rank[i] / static_cast<double>(weights.size());
        double* sum = matrix[i].data();
#pragma omp simd
        for (std::size_t j = 0; j < size; ++j) sum[j] += part * rank[j];
      }
    }
  });
  return matrix;
}

/// Applies Goodnight's (1979) sweep operator, which regresses the other variables on one more.
void sweep(Matrix& matrix, std::size_t pivot) {
  std::vector<double>& own = matrix[pivot];
  const double diagonal = std::exchange(own[pivot], 1);
  for (double& entry : own) entry /= diagonal;
  for (std::vector<double>& row : matrix) {
    if (&row == &own) continue;
    const double factor = std::exchange(row[pivot], 0);
    for (std::size_t j = 0; j < row.size(); ++j) row[j] -= factor * own[j];
  }
}

/// Returns the partial correlation of each variable with the last, given the others.
std::vector<double> partial_correlations(Matrix matrix) {
  constexpr double nothing = 1e-13;
  const std::size_t last = matrix.size() - 1;
  std::vector<double> correlations(last, unset);
  if (matrix[last][last] < nothing) return correlations;
  std::vector<std::size_t> swept;
  for (std::size_t i = 0; i < last; ++i) {
    if (matrix[i][i] < nothing) continue;
    sweep(matrix, i);
    swept.push_back(i);
  }
  const double residual = std::max(matrix[last][last], 0.0);
  for (const std::size_t i : swept) {
    const double explained = matrix[i][last] * matrix[i][last] / matrix[i][i];
    correlations[i] =
        explained + residual < nothing
            ? 0
            : std::copysign(std::sqrt(explained / (explained + residual)), matrix[i][last]);
  }
  return correlations;
}

}  // namespace

std::vector<Interval> rank_correlations(const Response& response,
                                        std::span<const std::vector<double>> factors,
                                        const Resampling& resampling) {
  std::vector<Ranking> columns;
  for (const std::vector<double>& factor : factors) columns.emplace_back(factor, 0);
  columns.emplace_back(response.mean, response.resolution);
  std::vector<double> ranks(response.mean.size() * columns.size());
  const auto correlations = [&](std::span<const double> weights) {
    for (std::size_t i = 0; i < columns.size(); ++i) {
      columns[i].rank(weights, &ranks[i], columns.size());
    }
    return partial_correlations(covariances(ranks, weights));
  };
  return bootstrap(response.mean.size(), correlations, resampling);
}

}  // namespace fadeout

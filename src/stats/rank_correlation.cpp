#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "random/simd.hpp"
#include "random/stable_math.hpp"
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

constexpr double nothing = 1e-13;

/// Regresses the other variables on the first `count`, and returns those that could be used. One
/// that is constant, or that the earlier ones determine, is passed over.
std::vector<bool> sweep_all(Matrix& matrix, std::size_t count) {
  std::vector<bool> is_swept(count);
  for (std::size_t i = 0; i < count; ++i) {
    is_swept[i] = matrix[i][i] >= nothing;
    if (is_swept[i]) sweep(matrix, i);
  }
  return is_swept;
}

/// Returns whether variable i, which was swept, helps to determine variable j, which was not.
bool determines(const Matrix& swept, std::size_t i, std::size_t j) {
  return swept[i][j] * swept[i][j] / swept[i][i] > nothing;
}

struct Correlations {
  /// A variable that adds nothing to the others has 0 here, so that a resample with few distinct
  /// rows widens an interval instead of dropping out of it.
  std::vector<double> values;
  std::vector<bool> is_defined;
};

/// Returns the partial correlation of each variable with the last, given the others.
Correlations partial_correlations(Matrix matrix) {
  const std::size_t last = matrix.size() - 1;
  Correlations found{std::vector(last, unset), std::vector(last, false)};
  if (matrix[last][last] < nothing) return found;
  const std::vector<bool> is_swept = sweep_all(matrix, last);
  const double residual = std::max(matrix[last][last], 0.0);
  for (std::size_t i = 0; i < last; ++i) {
    if (!is_swept[i]) continue;
    const double explained = matrix[i][last] * matrix[i][last] / matrix[i][i];
    bool is_defined = explained + residual >= nothing;
    found.values[i] =
        is_defined ? std::copysign(std::sqrt(explained / (explained + residual)), matrix[i][last])
                   : 0;
    for (std::size_t j = 0; is_defined && j < last; ++j)
      is_defined = is_swept[j] || !determines(matrix, i, j);
    found.is_defined[i] = is_defined;
  }
  return found;
}

Matrix rank_covariances(std::span<const Ranking> columns, std::span<const double> weights,
                        std::vector<double>& ranks) {
  ranks.resize(weights.size() * columns.size());
  for (std::size_t i = 0; i < columns.size(); ++i)
    columns[i].rank(weights, &ranks[i], columns.size());
  return covariances(ranks, weights);
}

/// Gives a perfect correlation the interval that its few samples allow, since every resample of it
/// is perfect too. The interval is Fisher's (with the variance of Fieller and others, 1957) for the
/// nearest imperfect correlation, in which two neighbours are swapped.
void widen_if_perfect(Interval& interval, double samples, double other_keys) {
  if (!(std::abs(interval.value) > 1 - 1e-9)) return;
  const double nearest = 1 - 12 / (samples * (samples * samples - 1));
  const double spread = normal_975 * std::sqrt(1.06 / std::max(samples - 3 - other_keys, 1.0));
  const double odds = (1 + nearest) / std::max(1 - nearest, 1e-16) * stable::exp(-2 * spread);
  const double inner = (odds - 1) / (odds + 1);
  if (interval.value > 0) interval.low = std::min(interval.low, inner);
  if (interval.value < 0) interval.high = std::max(interval.high, -inner);
}

}  // namespace

std::vector<Interval> rank_correlations(const Response& response,
                                        std::span<const std::vector<double>> keys,
                                        const Resampling& resampling) {
  std::vector<Ranking> columns;
  for (const std::vector<double>& key : keys) columns.emplace_back(key, 0);
  columns.emplace_back(response.mean, response.resolution);
  std::vector<double> ranks;
  const auto correlations = [&](std::span<const double> weights) {
    return partial_correlations(rank_covariances(columns, weights, ranks));
  };
  const std::size_t samples = response.mean.size();
  std::vector<Interval> intervals = bootstrap(
      samples, [&](std::span<const double> weights) { return correlations(weights).values; },
      resampling);
  const std::vector<bool> is_defined = correlations(std::vector<double>(samples, 1)).is_defined;
  for (std::size_t i = 0; i < intervals.size(); ++i) {
    if (!is_defined[i]) intervals[i] = {};
    widen_if_perfect(intervals[i], static_cast<double>(samples),
                     static_cast<double>(keys.size() - 1));
  }
  return intervals;
}

std::vector<std::vector<std::size_t>> linked_keys(std::span<const std::vector<double>> keys) {
  std::vector<Ranking> columns;
  for (const std::vector<double>& key : keys) columns.emplace_back(key, 0);
  std::vector<double> ranks;
  Matrix matrix = rank_covariances(columns, std::vector<double>(keys[0].size(), 1), ranks);
  const std::vector<bool> is_swept = sweep_all(matrix, keys.size());
  std::vector<std::vector<std::size_t>> groups;
  for (std::size_t j = 0; j < keys.size(); ++j) {
    if (is_swept[j]) continue;
    std::vector<std::size_t>& group = groups.emplace_back();
    for (std::size_t i = 0; i < keys.size(); ++i) {
      if (i == j || (is_swept[i] && determines(matrix, i, j))) group.push_back(i);
    }
  }
  return groups;
}

}  // namespace fadeout

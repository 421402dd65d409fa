#include "compartments/burn_in/anderson.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace fadeout {

std::span<const double> Anderson::next(std::span<const double> z, std::span<const double> image) {
  const std::size_t n = z.size();
  const std::size_t depth = depth_;
  residuals_.resize((depth + 1) * n);
  images_.resize((depth + 1) * n);
  scratch_.resize(2 * (depth + 1) * n);
  const auto ago = [&](std::size_t steps) { return (seen_ - steps) % (depth + 1) * n; };
  const auto dot = [n](const double* a, const double* b) {
    return std::inner_product(a, a + n, b, 0.0);
  };
  // A column is a residual and, behind it, the image that goes with it.
  const auto column = [&](std::size_t k) { return &scratch_[2 * k * n]; };
  const auto remove = [&](double* from, const double* direction, double length) {
    const double amount = dot(from, direction) / length;
    for (std::size_t i = 0; i < 2 * n; ++i) from[i] -= amount * direction[i];
  };

  double* mixed = column(0);
  const std::size_t now = ago(0);
  for (std::size_t i = 0; i < n; ++i) {
    mixed[i] = residuals_[now + i] = image[i] - z[i];
    mixed[n + i] = images_[now + i] = image[i];
  }
  // Least squares by Gram-Schmidt, newest difference first, up to one that adds nothing new.
  std::array<double, max_depth + 1> lengths{};
  for (std::size_t k = 1; k <= std::min(seen_, depth); ++k) {
    double* difference = column(k);
    const std::size_t then = ago(k);
    for (std::size_t i = 0; i < n; ++i) {
      difference[i] = residuals_[now + i] - residuals_[then + i];
      difference[n + i] = images_[now + i] - images_[then + i];
    }
    const double before = dot(difference, difference);
    for (std::size_t j = 1; j < k; ++j) remove(difference, column(j), lengths[j]);
    lengths[k] = dot(difference, difference);
    if (lengths[k] <= 1e-10 * before) break;
    remove(mixed, difference, lengths[k]);
  }
  ++seen_;
  return {mixed + n, n};
}

}  // namespace fadeout

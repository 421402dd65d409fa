#include "stats/stratified_error.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "random/simd.hpp"
#include "stats/interval.hpp"

namespace fadeout {
namespace {

constexpr std::size_t max_pieces = 64;
constexpr std::size_t max_coefficients = 512;
constexpr std::size_t samples_per_coefficient = 4;
constexpr std::size_t max_degree = 8;
constexpr std::size_t max_joint_coefficients = 80;

/// A Sobol sequence of enough points is cut into this many stretches, each of them balanced itself.
constexpr std::size_t stretches = 16;

/// Returns the highest degree of polynomial that the joint effects of all pairs of keys can afford.
std::size_t affordable_degree(std::size_t keys, std::size_t clusters) {
  const std::size_t pairs = keys * (keys - 1) / 2;
  std::size_t degree = pairs > 0 ? max_degree : 0;
  while (pairs * degree * degree > std::min(clusters / 2, max_joint_coefficients)) --degree;
  return degree;
}

/// Returns Legendre's polynomials from degree 0 on the unit interval. All but the first have mean
/// 0.
std::array<double, max_degree + 1> legendre(double unit, std::size_t degree) {
  std::array<double, max_degree + 1> p{1, 2 * unit - 1};
  for (std::size_t i = 2; i <= degree; ++i) {
    const auto n = static_cast<double>(i);
    p[i] = ((2 * n - 1) * p[1] * p[i - 1] - (n - 1) * p[i - 2]) / n;
  }
  return p;
}

/// Returns the error of the mean of independent residuals, of which a fit has used up the share
/// `used`. If a few large ones dominate, their variance is less certain (Satterthwaite 1946).
MeanError error_of(std::span<const double> residuals, double used) {
  double squares = 0;
  double fourths = 0;
  for (const double residual : residuals) {
    squares += residual * residual;
    fourths += residual * residual * residual * residual;
  }
  const auto count = static_cast<double>(residuals.size());
  const double even =
      fourths > 0 ? std::min(3 * squares * squares / fourths, count - 1) : count - 1;
  return {squares / (count * (count - 1) * (1 - used)), std::max(even * (1 - used), 2.0)};
}

}  // namespace

double MeanError::half_width() const { return student_975(degrees) * std::sqrt(variance); }

StratifiedError::StratifiedError(std::vector<std::vector<double>> unit, std::size_t cluster)
    : unit_(std::move(unit)),
      cluster_(cluster),
      pieces_(std::min({unit_[0].size() / cluster / (samples_per_coefficient * unit_.size()),
                        max_pieces, max_coefficients / unit_.size()})),
      degree_(cluster > 1 ? affordable_degree(unit_.size(), unit_[0].size() / cluster) : 0),
      size_(1 + pieces_ * unit_.size() +
            unit_.size() * (unit_.size() - 1) / 2 * degree_ * degree_) {
  if (pieces_ > 0) factorise();
}

// Coefficient 0 is a constant. Each key's function is 0 at its first knot, and has a coefficient
// for its value at each later one. The joint effects come last.
void StratifiedError::terms_at(std::size_t sample, std::vector<Term>& terms) const {
  terms.assign(1, {0, 1});
  for (std::size_t key = 0; key < unit_.size(); ++key) {
    const double position = unit_[key][sample] * static_cast<double>(pieces_);
    const std::size_t piece = std::min(static_cast<std::size_t>(position), pieces_ - 1);
    const double along = position - static_cast<double>(piece);
    if (piece > 0) terms.push_back({key * pieces_ + piece, 1 - along});
    terms.push_back({key * pieces_ + piece + 1, along});
  }
  std::size_t index = 1 + pieces_ * unit_.size();
  for (std::size_t one = 1; degree_ > 0 && one < unit_.size(); ++one) {
    const auto p = legendre(unit_[one][sample], degree_);
    for (std::size_t other = 0; other < one; ++other) {
      const auto q = legendre(unit_[other][sample], degree_);
      for (std::size_t i = 1; i <= degree_; ++i) {
        for (std::size_t j = 1; j <= degree_; ++j) terms.push_back({index++, p[i] * q[j]});
      }
    }
  }
}

void StratifiedError::factorise() {
  factor_.assign(size_ * size_, 0);
  const std::size_t first_dense = 1 + pieces_ * unit_.size();
  std::vector<double> dense(size_ - first_dense);
  std::vector<Term> terms;
  for (std::size_t sample = 0; sample < unit_[0].size(); ++sample) {
    terms_at(sample, terms);
    // The terms of pairs of keys come last and have no gaps, so they are added in vectors.
    const std::size_t sparse = terms.size() - dense.size();
    std::ranges::transform(std::span(terms).subspan(sparse), dense.begin(), &Term::weight);
    vectorised([&] {
      for (std::size_t i = 0; i < terms.size(); ++i) {
        double* row = &factor_[terms[i].index * size_];
        const double weight = terms[i].weight;
        for (const Term& other : std::span(terms).first(std::min(i + 1, sparse)))
          row[other.index] += weight * other.weight;
        for (std::size_t j = 0; sparse + j <= i; ++j) row[first_dense + j] += weight * dense[j];
      }
    });
  }
  for (std::size_t i = 0; i < size_; ++i) {
    double* row = &factor_[i * size_];
    row[i] += 1e-6;  // This keeps the equations solvable where a piece has too few samples.
    for (std::size_t j = 0; j <= i; ++j) {
      const double* above = &factor_[j * size_];
      for (std::size_t k = 0; k < j; ++k) row[j] -= row[k] * above[k];
      row[j] = j < i ? row[j] / above[j] : std::sqrt(row[j]);
    }
  }
}

std::vector<double> StratifiedError::fit(std::span<const double> response) const {
  std::vector<double> x(size_);
  std::vector<Term> terms;
  for (std::size_t sample = 0; sample < response.size(); ++sample) {
    terms_at(sample, terms);
    for (const auto& [index, weight] : terms) x[index] += weight * response[sample];
  }
  for (std::size_t i = 0; i < size_; ++i) {
    for (std::size_t j = 0; j < i; ++j) x[i] -= factor_[i * size_ + j] * x[j];
    x[i] /= factor_[i * size_ + i];
  }
  for (std::size_t i = size_; i-- > 0;) {
    x[i] /= factor_[i * size_ + i];
    for (std::size_t j = 0; j < i; ++j) x[j] -= factor_[i * size_ + j] * x[i];
  }
  return x;
}

std::optional<MeanError> StratifiedError::of(std::span<const double> response, double noise) const {
  if (pieces_ == 0) return std::nullopt;
  const std::vector<double> coefficients = fit(response);
  const auto samples = static_cast<double>(response.size());
  const std::size_t clusters = response.size() / cluster_;

  // A Sobol sequence also balances much of what the fit leaves. The means of its stretches show
  // that.
  const bool has_stretches = cluster_ > 1 && clusters >= 4 * stretches && clusters % stretches == 0;
  std::vector<double> residuals(has_stretches ? stretches : clusters);
  const std::size_t length = response.size() / residuals.size();
  double imbalance = 0;
  std::vector<Term> terms;
  for (std::size_t sample = 0; sample < response.size(); ++sample) {
    terms_at(sample, terms);
    double fitted = 0;
    for (const auto& [index, weight] : terms) fitted += weight * coefficients[index];
    residuals[sample / length] += (response[sample] - fitted) / static_cast<double>(length);
    imbalance += fitted / samples;
  }
  // What the fitted part does add to the error is its mean over the samples less its exact mean.
  imbalance -= coefficients[0];
  for (std::size_t i = 1; i <= pieces_ * unit_.size(); ++i) {
    imbalance -= coefficients[i] * (i % pieces_ == 0 ? 0.5 : 1) / static_cast<double>(pieces_);
  }

  // Each of Saltelli's blocks holds two independent values of every key.
  const double values = static_cast<double>(clusters) * (cluster_ > 1 ? 2 : 1);
  MeanError error = error_of(residuals, static_cast<double>(size_ - 1) / (values - 1));
  error.variance = std::max(error.variance, noise / samples) + imbalance * imbalance;
  return error;
}

}  // namespace fadeout

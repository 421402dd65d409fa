#include "methods/inference/weights.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include "random/simd.hpp"
#include "random/stable_math.hpp"

namespace fadeout {

void Weights::assign(std::span<const double> logs, double power) {
  const double greatest = std::ranges::max(logs);
  log_greatest_ = power * greatest;
  values_.resize(logs.size());
  sum_ = 0;
  if (greatest == -std::numeric_limits<double>::infinity()) return;
  vectorised([=, values = values_.data(), own = logs.data(), count = logs.size()] {
#pragma omp simd
    for (std::size_t i = 0; i < count; ++i) {
      const double log = power * (own[i] - greatest);
      const double weight = stable::exp(log > -700 ? log : -700);
      values[i] = log > -700 ? weight : 0;
    }
  });
  sum_ = std::accumulate(values_.begin(), values_.end(), 0.0);
}

double Weights::log_mean() const {
  return sum_ == 0 ? log_greatest_
                   : log_greatest_ + stable::log(sum_ / static_cast<double>(values_.size()));
}

double Weights::effective_size() const { return sum_ / mean_of(values_); }

double Weights::mean_of(std::span<const double> figures) const {
  return std::inner_product(values_.begin(), values_.end(), figures.begin(), 0.0) / sum_;
}

std::uint32_t Weights::draw(double uniform) const {
  std::uint32_t chosen = 0;
  double left = uniform * sum_;
  for (std::uint32_t i = 0; i < values_.size() && left >= 0; left -= values_[i++])
    chosen = values_[i] > 0 ? i : chosen;
  return chosen;
}

// The k-th draw falls on the first run whose cumulative weight exceeds k + uniform. No loop has a
// branch that depends on a weight.
void Weights::resample(double uniform, std::vector<std::uint32_t>& parents) {
  const auto count = static_cast<std::uint32_t>(values_.size());
  const double scale = count / sum_;
  drawn_.assign(count + 1, 0);
  vacant_.resize(count + 1);
  parents.resize(count);
  std::uint32_t vacancies = 0;
  std::uint32_t draws = 0;
  double cumulative = 0;
  for (std::uint32_t run = 0; run < count; ++run) {
    cumulative += values_[run];
    // The last run with any weight reaches the sum exactly, and takes what rounding has left.
    const std::uint32_t end =
        cumulative == sum_
            ? count
            : std::min(static_cast<std::uint32_t>(cumulative * scale + (1 - uniform)), count);
    drawn_[draws] = run;
    vacant_[vacancies] = parents[run] = run;
    vacancies += end == draws ? 1 : 0;
    draws = end;
  }
  // A draw that has no run of its own yet repeats the one before, and fills a vacancy.
  std::uint32_t parent = drawn_[0];
  for (std::uint32_t k = 1, filled = 0; k < count && filled < vacancies; ++k) {
    const bool repeats = drawn_[k] == 0;
    parent = repeats ? parent : drawn_[k];
    parents[vacant_[filled]] = parent;
    filled += repeats ? 1 : 0;
  }
}

}  // namespace fadeout

// Weights that are known by their logs, and resampling by them.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace fadeout {

class Weights {
 public:
  /// Takes the weights exp(power * log). A log may be minus infinity, and `power` is above 0.
  void assign(std::span<const double> logs, double power = 1);

  /// It is minus infinity if all weights are 0, and nothing else may then be asked for.
  [[nodiscard]] double log_mean() const;
  [[nodiscard]] double effective_size() const;

  /// Returns a weight's share of the sum.
  [[nodiscard]] double operator[](std::size_t i) const { return values_[i] / sum_; }
  [[nodiscard]] double mean_of(std::span<const double> figures) const;

  /// Draws one position, from a uniform number.
  [[nodiscard]] std::uint32_t draw(double uniform) const;

  /// Resamples systematically. Whoever has any offspring keeps their position, so few are copied.
  void resample(double uniform, std::vector<std::uint32_t>& parents);

 private:
  std::vector<double> values_;  // The greatest is 1.
  double log_greatest_ = 0;
  double sum_ = 0;
  std::vector<std::uint32_t> drawn_, vacant_;
};

}  // namespace fadeout

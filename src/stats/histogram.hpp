// Quantiles from counts, which merge exactly.
#pragma once

#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

namespace fadeout {

/// Counts of whole numbers, stored from the least that occurs to the greatest.
class Histogram {
 public:
  void clear() { counts_.clear(); }

  /// Makes room for the bins from `low` to `high`, and returns those.
  std::span<std::uint64_t> cover(std::int32_t low, std::int32_t high);

  [[nodiscard]] std::int32_t first() const { return first_; }
  [[nodiscard]] std::span<const std::uint64_t> counts() const { return counts_; }
  [[nodiscard]] std::uint64_t total() const;

  /// Returns the bin of the value at `position`, counting from 0, among the values in rising order.
  [[nodiscard]] std::int32_t bin_at(std::uint64_t position) const;

 private:
  std::int32_t first_ = 0;
  std::vector<std::uint64_t> counts_;
};

/// Bins for shares: one for each multiple of 1 / grain up to 2,048 of them, and 1,024 for each
/// doubling beyond. So a bin's middle is within 0.05% of every value in it.
class ShareBins {
 public:
  explicit ShareBins(double grain) : grain_(grain) {}

  void count(std::span<const double> shares, Histogram& histogram) const;

  /// Returns a quantile of `total` shares. Any that the histogram lacks count as 0.
  [[nodiscard]] double quantile(const Histogram& histogram, std::uint64_t total,
                                double level) const;

 private:
  [[nodiscard]] double middle(std::int32_t bin) const;

  double grain_;
};

/// Returns the quantile as R and NumPy define it by default. at(position) gives each of `count`
/// values in rising order.
template <class At>
double interpolated_quantile(std::uint64_t count, double level, const At& at) {
  const double position = level * static_cast<double>(count - 1);
  const auto below = static_cast<std::uint64_t>(position);
  const double along = position - static_cast<double>(below);
  const double low = at(below);
  return along == 0 ? low : low + along * (at(below + 1) - low);
}

}  // namespace fadeout

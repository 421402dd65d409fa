// Sums that are the same in any order: values are rounded to whole units first.
#pragma once

#include <cstdint>
#include <span>

namespace fadeout {

using UInt128 = __uint128_t;

/// More values than this could overflow a sum of squares.
inline constexpr std::uint64_t max_values = 50'000'000'000;

struct Moments {
  UInt128 sum = 0;
  UInt128 squares = 0;

  Moments& operator+=(const Moments& other) {
    sum += other.sum;
    squares += other.squares;
    return *this;
  }
};

/// Cuts the range from 0 to a known greatest value into at most 2^46 units.
class FixedPointScale {
 public:
  /// Multiples of 1 / `denominator` are measured without error.
  explicit FixedPointScale(double greatest, double denominator = 1);

  [[nodiscard]] double unit() const { return 1 / scale_; }

  /// These add up values in units. Both throw std::overflow_error rather than return a sum that has
  /// wrapped around.
  [[nodiscard]] UInt128 sum(std::span<const double> values) const;
  [[nodiscard]] Moments moments(std::span<const double> values) const;

  /// Adds each value to a sum of its own, and throws likewise.
  void add_each(std::span<const double> values, std::span<UInt128> sums) const;

  [[nodiscard]] double mean(UInt128 sum, std::uint64_t count) const;

  /// Returns the variance with count - 1 degrees of freedom. It is exactly 0 for equal values, and
  /// for a single value.
  [[nodiscard]] double variance(const Moments& moments, std::uint64_t count) const;

 private:
  double scale_;
};

}  // namespace fadeout

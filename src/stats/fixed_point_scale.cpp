#include "stats/fixed_point_scale.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <stdexcept>

#include "random/simd.hpp"

namespace fadeout {
namespace {

constexpr int unit_bits = 46;
constexpr int half_bits = unit_bits / 2;

/// The units of this many values, or the products of their halves, add up within 64 bits.
constexpr std::size_t piece = std::size_t{1} << 16;

/// Rounds by adding 2^52, since only AVX-512 has an instruction that converts to 64 bits.
inline std::uint64_t units_of(double scaled) {
  return std::bit_cast<std::uint64_t>(scaled + 0x1p52) - std::bit_cast<std::uint64_t>(0x1p52);
}

/// Throws if any value needs more than `bits` bits. `seen` is the bitwise OR of the values' units,
/// in which a value that is negative, too large or not a number sets a high bit.
void check_range(std::uint64_t seen, int bits) {
  if (seen >> bits == 0) return;
  throw std::overflow_error(
      "a model gave a value outside the range that its tally can hold, which is a fault in "
      "fadeout");
}

double real(UInt128 value) {
  const auto low = static_cast<std::int64_t>(value);
  return value >> 63 == 0 ? static_cast<double>(low) : static_cast<double>(value);
}

}  // namespace

FixedPointScale::FixedPointScale(double greatest, double denominator)
    : scale_(std::ldexp(denominator, unit_bits - 1 - std::ilogb(greatest * denominator))) {}

UInt128 FixedPointScale::sum(std::span<const double> values) const {
  UInt128 total = 0;
  std::uint64_t seen = 0;
  vectorised([&total, &seen, values, scale = scale_] {
    for (std::size_t first = 0; first < values.size(); first += piece) {
      const std::size_t last = std::min(first + piece, values.size());
      std::uint64_t sum = 0;
      std::uint64_t bits = 0;
      for (std::size_t i = first; i < last; ++i) {
        const std::uint64_t units = units_of(values[i] * scale);
        sum += units;
        bits |= units;
      }
      total += sum;
      seen |= bits;
    }
  });
  check_range(seen, 64 - std::countr_zero(piece));
  return total;
}

Moments FixedPointScale::moments(std::span<const double> values) const {
  Moments total;
  std::uint64_t seen = 0;
  vectorised([&total, &seen, values, scale = scale_] {
    for (std::size_t first = 0; first < values.size(); first += piece) {
      const std::size_t last = std::min(first + piece, values.size());
      std::uint64_t sum = 0;
      std::uint64_t highs = 0;
      std::uint64_t mixed = 0;
      std::uint64_t lows = 0;
      std::uint64_t bits = 0;
      for (std::size_t i = first; i < last; ++i) {
        const std::uint64_t units = units_of(values[i] * scale);
        const std::uint64_t high = units >> half_bits;
        const std::uint64_t low = units & ((std::uint64_t{1} << half_bits) - 1);
        sum += units;
        highs += high * high;
        mixed += high * low;
        lows += low * low;
        bits |= units;
      }
      total += {sum, (UInt128{highs} << unit_bits) + (UInt128{mixed} << (half_bits + 1)) + lows};
      seen |= bits;
    }
  });
  check_range(seen, unit_bits);
  return total;
}

void FixedPointScale::add_each(std::span<const double> values, std::span<UInt128> sums) const {
  std::uint64_t seen = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const std::uint64_t units = units_of(values[i] * scale_);
    sums[i] += units;
    seen |= units;
  }
  check_range(seen, 64 - std::countr_zero(piece));
}

double FixedPointScale::mean(UInt128 sum, std::uint64_t count) const {
  return real(sum) / (static_cast<double>(count) * scale_);
}

double FixedPointScale::variance(const Moments& moments, std::uint64_t count) const {
  if (count < 2) return 0;
  // The sum of squares about the mean's whole part fits in 128 bits, even if its terms wrap around.
  const UInt128 whole = moments.sum / count;
  const double rest = real(moments.sum - whole * count);
  const UInt128 about_whole = moments.squares - 2 * whole * moments.sum + whole * whole * count;
  const auto n = static_cast<double>(count);
  return std::max(real(about_whole) - rest * rest / n, 0.0) / (n - 1) / scale_ / scale_;
}

}  // namespace fadeout

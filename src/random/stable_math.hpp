// Exponentials, logarithms and sines that give the same bits on every processor.
//
// libm picks its code by processor, and the variants differ in the last bit. These use only IEEE
// addition, multiplication and division (the build forbids fusing them), are good to a few units in
// the last place, and have no branches, so loops over them vectorise.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

namespace fadeout::stable {
namespace detail {

inline constexpr double ln2_high = 0x1.62e42feep-1;  // short enough for k * ln2_high to be exact
inline constexpr double ln2_low = 0x1.a39ef35793c76p-33;

constexpr std::uint64_t bits(double x) { return std::bit_cast<std::uint64_t>(x); }
constexpr double real(std::uint64_t x) { return std::bit_cast<double>(x); }

/// Evaluates c[0] + c[1] x + ... by Estrin's scheme, whose dependency chain is short.
template <std::size_t N>
constexpr double polynomial(const std::array<double, N>& c, double x) {
  if constexpr (N == 1) {
    return c[0];
  } else {
    std::array<double, (N + 1) / 2> pairs{};
#pragma GCC unroll 8
    for (std::size_t i = 0; i < N / 2; ++i) pairs[i] = c[2 * i] + c[2 * i + 1] * x;
    if constexpr (N % 2 == 1) pairs.back() = c.back();
    return polynomial(pairs, x * x);
  }
}

/// The two parts of exp(x) = power * (1 + rest), with x clamped to [-708, 709].
struct Exponential {
  double power;
  double rest;
};

constexpr Exponential exponential(double x) {
  constexpr double rounder = 0x1.8p52;
  constexpr auto taylor = [] {
    std::array<double, 12> c{};
    double factorial = 1;
    for (std::size_t i = 0; i < c.size(); ++i) c[i] = 1 / (factorial *= static_cast<double>(i + 2));
    return c;
  }();
  x = x < -708 ? -708 : x;
  x = x > 709 ? 709 : x;
  const double shifted = x * 0x1.71547652b82fep0 + rounder;
  const double k = shifted - rounder;
  const double r = (x - k * ln2_high) - k * ln2_low;
  return {real((bits(shifted) + 1023) << 52), r + r * r * polynomial(taylor, r)};
}

}  // namespace detail

constexpr double exp(double x) {
  const auto [power, rest] = detail::exponential(x);
  return x < -708 ? 0 : power * (1 + rest);
}

constexpr double expm1(double x) {
  const auto [power, rest] = detail::exponential(x);
  return power * rest + (power - 1);
}

/// With x = 2^k m and m in [sqrt(1/2), sqrt(2)), log x = k log 2 + 2 atanh((m - 1) / (m + 1)).
struct ReducedLogarithm {
  double exponent;  ///< k
  double ratio;     ///< (m - 1) / (m + 1)
};

constexpr ReducedLogarithm reduce_logarithm(double x) {
  using namespace detail;
  constexpr std::uint64_t root_half = bits(0x1.6a09e667f3bcdp-1);
  const std::uint64_t moved = bits(x) + (bits(1.0) - root_half);
  const double k = real((moved >> 52) | bits(0x1p52)) - (0x1p52 + 1023);
  const double m = real((moved & ((std::uint64_t{1} << 52) - 1)) + root_half);
  return {k, (m - 1) / (m + 1)};
}

constexpr double finish_logarithm(ReducedLogarithm reduced) {
  constexpr std::array atanh{2. / 3,  2. / 5,  2. / 7,  2. / 9, 2. / 11,
                             2. / 13, 2. / 15, 2. / 17, 2. / 19};
  const auto [k, s] = reduced;
  const double z = s * s;
  return k * 0x1.62e42fefa39efp-1 + s * (2 + z * detail::polynomial(atanh, z));
}

/// Returns the natural logarithm of x > 0, which must not be subnormal. Zero gives -709.09, which
/// exp() takes back to 0.
constexpr double log(double x) { return finish_logarithm(reduce_logarithm(x)); }

/// Returns log(1 + x) for x >= -1. The quotient makes up for the rounding in 1 + x.
constexpr double log1p(double x) {
  const double sum = 1 + x;
  return sum == 1 ? x : log(sum) * (x / (sum - 1));
}

/// The base must not be negative.
constexpr double pow(double base, double exponent) { return exp(exponent * log(base)); }

constexpr double logit(double share) { return log(share / (1 - share)); }

struct SineAndCosine {
  double sine;
  double cosine;
};

/// Returns both for an angle of 0 to 1 whole turns, within 1e-15. It sums their series, so it suits
/// tables and not inner loops.
constexpr SineAndCosine of_turns(double turns) {
  const double angle = 0x1.921fb54442d18p2 * (turns > 0.5 ? turns - 1 : turns);
  SineAndCosine sum{0, 0};
  double term = 1;
  for (int power = 0; power < 32; power += 2) {
    sum.cosine += term;
    term *= angle / (power + 1);
    sum.sine += term;
    term *= -angle / (power + 2);
  }
  return sum;
}

}  // namespace fadeout::stable

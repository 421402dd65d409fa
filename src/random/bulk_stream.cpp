#include "random/bulk_stream.hpp"

#include <cmath>

#include "random/simd.hpp"
#include "random/stable_math.hpp"

namespace fadeout {

void BulkStream::seed(const StreamKey& key, Purpose purpose) {
  state_.seed(key, purpose);
  uniforms_left_ = exponentials_left_ = 0;
}

void BulkStream::refill_uniforms() {
  alignas(64) std::array<std::uint64_t, std::tuple_size_v<decltype(uniforms_)>> raw;
  words(raw.data(), raw.size());
  vectorised([&] {
    for (std::size_t i = 0; i < raw.size(); ++i) uniforms_[i] = unit_interval(raw[i]);
  });
  uniforms_left_ = uniforms_.size();
}

void BulkStream::refill_exponentials() {
  alignas(64) std::array<std::uint64_t, std::tuple_size_v<decltype(exponentials_)>> raw;
  words(raw.data(), raw.size());
  to_exponentials(raw, exponentials_.data());
  exponentials_left_ = exponentials_.size();
}

// This uses the method of Stream::gamma(). All attempts are worked out in vectors, whether or not
// they fail, and those that succeed are kept in order.
void BulkStream::gammas(double shape, std::span<double> out) {
  constexpr std::size_t pairs = 32;
  constexpr std::size_t attempts = 2 * pairs;
  const double d = shape + (shape < 1 ? 1 : 0) - 1.0 / 3;
  const double c = 1 / std::sqrt(9 * d);
  alignas(64) std::array<double, attempts> normals;
  alignas(64) std::array<double, attempts> values;
  for (std::size_t filled = 0; filled < out.size();) {
    const double* u = uniforms(attempts);
    const double* e = exponentials(attempts);
    vectorised([&] {
#pragma GCC ivdep
      for (std::size_t i = 0; i < pairs; ++i) {
        const double x = 2 * u[i] - 1 + 0x1p-52;
        const double y = 2 * u[pairs + i] - 1 + 0x1p-52;
        const double square = x * x + y * y;
        const double factor = std::sqrt(std::abs(2 * stable::log(square) / square));
        // A point outside the circle gives a value that fails the test below.
        normals[i] = square < 1 ? x * factor : -2 / c;
        normals[pairs + i] = square < 1 ? y * factor : -2 / c;
      }
#pragma GCC ivdep
      for (std::size_t i = 0; i < attempts; ++i) {
        const double x = normals[i];
        const double root = 1 + c * x;
        const double v = root * root * root;
        const double least = x * x / 2 + d * (1 - v + stable::log(std::abs(v)));
        values[i] = -e[i] < least ? d * v : 0;
      }
    });
    for (std::size_t i = 0; i < attempts && filled < out.size(); ++i) {
      out[filled] = values[i];
      filled += values[i] > 0 ? 1U : 0U;
    }
  }
  // For a shape below 1, the variate is one of shape + 1 times a uniform to the power 1 / shape.
  for (std::size_t first = 0; shape < 1 && first < out.size(); first += longest_draw) {
    const std::size_t count = std::min(longest_draw, out.size() - first);
    vectorised([count, own = &out[first], e = exponentials(count), power = -1 / shape] {
#pragma GCC ivdep
      for (std::size_t i = 0; i < count; ++i) own[i] *= stable::exp(power * e[i]);
    });
  }
}

}  // namespace fadeout

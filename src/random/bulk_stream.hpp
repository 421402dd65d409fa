// Random numbers that are made many at a time, in vectors, and handed out from a pool.
#pragma once

#include <array>
#include <span>

#include "random/lane_words.hpp"
#include "random/stream.hpp"

namespace fadeout {

class BulkStream {
 public:
  /// The most numbers that uniforms() and exponentials() give at once.
  static constexpr std::size_t longest_draw = 64;

  BulkStream() = default;
  BulkStream(const StreamKey& key, Purpose purpose) { seed(key, purpose); }

  void seed(const StreamKey& key, Purpose purpose);

  /// Fills `count` words of a 64-byte aligned array, rounded up to a multiple of 16.
  void words(std::uint64_t* out, std::size_t count) {
    next_interleaved_words(state_.data(), out, count);
  }

  /// Returns `count` uniform numbers in [0, 1). They stay valid until the next draw of a uniform.
  const double* uniforms(std::size_t count) {
    if (count > uniforms_left_) [[unlikely]] {
      refill_uniforms();
    }
    return &uniforms_[uniforms_left_ -= count];
  }
  double uniform() { return *uniforms(1); }

  /// Returns `count` exponential variates with mean 1. They stay valid until the next draw of an
  /// exponential.
  const double* exponentials(std::size_t count) {
    if (count > exponentials_left_) [[unlikely]] {
      refill_exponentials();
    }
    return &exponentials_[exponentials_left_ -= count];
  }
  double exponential() { return *exponentials(1); }
  double exponential_below(double /*limit*/) { return exponential(); }

  /// Fills `out` with gamma variates of scale 1.
  void gammas(double shape, std::span<double> out);

 private:
  void refill_uniforms();
  void refill_exponentials();

  InterleavedState state_;
  alignas(64) std::array<double, 8 * longest_draw> uniforms_;
  alignas(64) std::array<double, 4 * longest_draw> exponentials_;
  std::size_t uniforms_left_ = 0;
  std::size_t exponentials_left_ = 0;
};

}  // namespace fadeout

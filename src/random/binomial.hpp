// Exact binomial draws. A draw is the inverse of the distribution function at one 64-bit uniform.
// binomial_quantile() computes that directly, and the other functions give the same number faster.
// A lane is one of many independent draws that are made side by side in SIMD vectors.
#pragma once

#include <cstddef>
#include <cstdint>

#include "random/simd.hpp"
#include "random/stream.hpp"

namespace fadeout {

/// Returns the least k with P(X <= k) > (bits + 1/2) / 2^64. Its cost grows with the standard
/// deviation.
std::int32_t binomial_quantile(std::int32_t n, double p, std::uint64_t bits);

inline constexpr std::size_t max_lanes = 256;

/// Arrays of lanes are 64-byte aligned and padded to a multiple of this, with n = 0 in the padding.
inline constexpr std::size_t lane_group = 16;

constexpr std::size_t padded_lanes(std::size_t count) {
  return (count + lane_group - 1) / lane_group * lane_group;
}

inline constexpr std::int32_t in_doubt = -1;

/// Computes binomial_quantile() across SIMD lanes, from the uniform's top 32 bits alone. A lane
/// gets `in_doubt` where the lower bits, or rounding, could change the answer. Returns whether any
/// lane did.
bool quick_binomial_quantiles(const std::int32_t* n, const double* p, const std::uint32_t* words,
                              std::int32_t* out, std::size_t padded_count);

/// One xoshiro128++ stream per lane. Every draw takes one word from every lane, so a lane's numbers
/// do not depend on its neighbours.
class LaneStreams {
 public:
  void resize(std::size_t lanes);
  void seed(std::size_t lane, const StreamKey& key, Purpose purpose, std::uint32_t index = 0);
  void move(std::size_t from, std::size_t to);

  /// Draws out[i] from Binomial(n[i], p[i]) in each of the first `count` lanes.
  void binomials(const std::int32_t* n, const double* p, std::int32_t* out, std::size_t count);

  /// Advances the first `count` lanes by one draw, without using it.
  void skip(std::size_t count);

  /// Returns a separate stream for a lane's rare scalar work. It is derived from the lane's state,
  /// so it differs after every draw.
  [[nodiscard]] Stream aside(std::size_t lane, Purpose purpose) const;

 private:
  std::size_t stride_ = 0;
  AlignedVector<std::uint32_t> state_;  // [word][lane]
};

}  // namespace fadeout

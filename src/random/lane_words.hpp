// xoshiro generators that run side by side in SIMD lanes. The number of generators does not depend
// on the vector width, so every target gives the same words.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "random/stream.hpp"

namespace fadeout {

/// Draws one word from each of `count` xoshiro128++ generators, whose state is laid out
/// [4][stride].
void next_lane_words(std::uint32_t* state, std::size_t stride, std::uint32_t* words,
                     std::size_t count);

inline constexpr std::size_t interleaved_generators = 16;

/// The state of sixteen xoshiro256++ generators, laid out [4][16].
struct alignas(64) InterleavedState : std::array<std::uint64_t, 4 * interleaved_generators> {
  void seed(const StreamKey& key, Purpose purpose);
};

/// Draws `count` words, rounded up to a multiple of 16, from the generators of an InterleavedState
/// in turn.
void next_interleaved_words(std::uint64_t* state, std::uint64_t* words, std::size_t count);

/// Turns each word into an exponential variate with mean 1. The number of words must be a multiple
/// of 64.
void to_exponentials(std::span<const std::uint64_t> words, double* out);

}  // namespace fadeout

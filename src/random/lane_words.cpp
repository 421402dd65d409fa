#include "random/lane_words.hpp"

#include "random/highway_targets.hpp"
#include "random/simd.hpp"
#include "random/stable_math.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "random/lane_words.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace fadeout::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// Advances a vector of generators by `steps` steps. The words of successive steps lie `stride`
/// apart, as do the four parts of the state. xoshiro128++ and xoshiro256++ both have this form, and
/// differ in three constants.
template <int Output, int Shift, int Rotate, class D, class Word>
HWY_INLINE void xoshiro(D d, Word* state, std::size_t stride, Word* words, std::size_t steps) {
  constexpr int width = 8 * sizeof(Word);
  auto s0 = hn::Load(d, state);
  auto s1 = hn::Load(d, state + stride);
  auto s2 = hn::Load(d, state + 2 * stride);
  auto s3 = hn::Load(d, state + 3 * stride);
  for (std::size_t step = 0; step < steps; ++step, words += stride) {
    hn::Store(hn::Add(hn::RotateRight<width - Output>(hn::Add(s0, s3)), s0), d, words);
    const auto shifted = hn::ShiftLeft<Shift>(s1);
    s2 = hn::Xor(s2, s0);
    s3 = hn::Xor(s3, s1);
    s1 = hn::Xor(s1, s2);
    s0 = hn::Xor(s0, s3);
    s2 = hn::Xor(s2, shifted);
    s3 = hn::RotateRight<width - Rotate>(s3);
  }
  hn::Store(s0, d, state);
  hn::Store(s1, d, state + stride);
  hn::Store(s2, d, state + 2 * stride);
  hn::Store(s3, d, state + 3 * stride);
}

void lane_words(std::uint32_t* state, std::size_t stride, std::uint32_t* words, std::size_t count) {
  const hn::CappedTag<std::uint32_t, 16> d;
  for (std::size_t i = 0; i < count; i += hn::Lanes(d)) {
    xoshiro<7, 9, 11>(d, state + i, stride, words + i, 1);
  }
}

void interleaved_words(std::uint64_t* HWY_RESTRICT state, std::uint64_t* HWY_RESTRICT words,
                       std::size_t count) {
  constexpr std::size_t generators = interleaved_generators;
  const hn::CappedTag<std::uint64_t, generators> d;
  const std::size_t steps = (count + generators - 1) / generators;
  for (std::size_t i = 0; i < generators; i += hn::Lanes(d)) {
    xoshiro<23, 17, 45>(d, state + i, generators, words + i, steps);
  }
}

}  // namespace
}  // namespace fadeout::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fadeout {

HWY_EXPORT(lane_words);
HWY_EXPORT(interleaved_words);

void next_lane_words(std::uint32_t* state, std::size_t stride, std::uint32_t* words,
                     std::size_t count) {
  HWY_DYNAMIC_DISPATCH(lane_words)(state, stride, words, count);
}

void next_interleaved_words(std::uint64_t* state, std::uint64_t* words, std::size_t count) {
  HWY_DYNAMIC_DISPATCH(interleaved_words)(state, words, count);
}

void InterleavedState::seed(const StreamKey& key, Purpose purpose) {
  for (std::uint32_t generator = 0; generator < interleaved_generators; ++generator) {
    const SeedWords words = seed_words(key, purpose, generator);
    for (std::size_t i = 0; i < words.size(); ++i) {
      (*this)[i * interleaved_generators + generator] = words[i];
    }
  }
}

// The logarithm is one long chain of dependent steps. Cutting it into two loops lets the processor
// work on more vectors at once.
void to_exponentials(std::span<const std::uint64_t> words, double* out) {
  constexpr std::size_t piece = 64;
  vectorised([=] {
    alignas(64) std::array<double, piece> exponents;
    alignas(64) std::array<double, piece> ratios;
    for (std::size_t first = 0; first < words.size(); first += piece) {
#pragma GCC ivdep
      for (std::size_t i = 0; i < piece; ++i) {
        const auto [exponent, ratio] =
            stable::reduce_logarithm(1 - unit_interval(words[first + i]));
        exponents[i] = exponent;
        ratios[i] = ratio;
      }
#pragma GCC ivdep
      for (std::size_t i = 0; i < piece; ++i) {
        out[first + i] = -stable::finish_logarithm({exponents[i], ratios[i]});
      }
    }
  });
}

}  // namespace fadeout
#endif

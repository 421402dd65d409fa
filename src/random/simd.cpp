#include "random/simd.hpp"

#include "random/highway_targets.hpp"

#include <hwy/targets.h>

#include <algorithm>

namespace fadeout {
namespace {

Simd detect() {
  const std::int64_t targets = hwy::SupportedTargets();
  if ((targets & HWY_AVX3) != 0) return Simd::avx512;
  return (targets & HWY_AVX2) != 0 ? Simd::avx2 : Simd::portable;
}

const Simd best = detect();

}  // namespace

std::atomic<Simd> detail::active_target = best;

Simd best_simd() { return best; }

void use_simd(Simd target) {
  target = std::min(target, best);
  if (detail::active_target.exchange(target) == target) return;
  hwy::DisableTargets((target < Simd::avx512 ? HWY_AVX3 : 0) |
                      (target < Simd::avx2 ? HWY_AVX2 : 0));
}

}  // namespace fadeout

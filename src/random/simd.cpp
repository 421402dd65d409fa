#include "random/simd.hpp"

#include "random/highway_targets.hpp"

#include <hwy/targets.h>

#include <algorithm>
#include <atomic>

namespace fadeout {
namespace {

Simd detect() {
  const std::int64_t targets = hwy::SupportedTargets();
  if ((targets & HWY_AVX3) != 0) return Simd::avx512;
  return (targets & HWY_AVX2) != 0 ? Simd::avx2 : Simd::portable;
}

const Simd best = detect();
std::atomic<Simd> active = best;

}  // namespace

Simd best_simd() { return best; }

Simd active_simd() { return active.load(std::memory_order_relaxed); }

void use_simd(Simd target) {
  target = std::min(target, best);
  if (active.exchange(target) == target) return;
  hwy::DisableTargets((target < Simd::avx512 ? HWY_AVX3 : 0) |
                      (target < Simd::avx2 ? HWY_AVX2 : 0));
}

}  // namespace fadeout

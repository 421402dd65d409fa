#include "random/flags.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "random/highway_targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "random/flags.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace fadeout::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

HWY_INLINE std::uint64_t bits_of_group(const std::uint8_t* flags) {
  const hn::CappedTag<std::uint8_t, flag_group> d;
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < flag_group; i += hn::Lanes(d)) {
    std::uint64_t part = 0;
    hn::StoreMaskBits(d, hn::Ne(hn::Load(d, flags + i), hn::Zero(d)),
                      reinterpret_cast<std::uint8_t*>(&part));
    bits |= part << i;
  }
  return bits;
}

std::size_t flagged(const std::uint8_t* flags, std::size_t count, std::uint32_t first,
                    std::uint32_t* out) {
  const std::size_t groups = (count + flag_group - 1) / flag_group;
  std::array<std::uint64_t, most_flags / flag_group> bits;
  std::size_t total = 0;
  for (std::size_t group = 0; group < groups; ++group) {
    const std::size_t left = count - group * flag_group;
    bits[group] = bits_of_group(flags + group * flag_group) &
                  (left < flag_group ? (std::uint64_t{1} << left) - 1 : ~std::uint64_t{0});
    total += static_cast<std::size_t>(std::popcount(bits[group]));
  }
  if (total == 0) return 0;
  // Every group writes as many entries as a well-filled one has, so that the loop's length can be
  // predicted. The next group overwrites the surplus.
  const auto usual = std::min(
      static_cast<std::uint32_t>(total + total / 4) / static_cast<std::uint32_t>(groups) + 2, 60U);
  for (std::size_t group = 0; group < groups; ++group, first += flag_group) {
    std::uint64_t left = bits[group];
    const auto own = static_cast<std::uint32_t>(std::popcount(left));
    const std::uint32_t written = std::max(own, usual);
    for (std::uint32_t* next = out; next < out + written; next += 4) {
#pragma GCC unroll 4
      for (std::size_t i = 0; i < 4; ++i, left &= left - 1) {
        next[i] = first + static_cast<std::uint32_t>(std::countr_zero(left));
      }
    }
    out += own;
  }
  return total;
}

}  // namespace
}  // namespace fadeout::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fadeout {

HWY_EXPORT(flagged);

std::size_t list_flagged(const std::uint8_t* flags, std::size_t count, std::uint32_t first,
                         std::uint32_t* out) {
  return HWY_DYNAMIC_DISPATCH(flagged)(flags, count, first, out);
}

}  // namespace fadeout
#endif

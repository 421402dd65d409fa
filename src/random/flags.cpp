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

#if HWY_TARGET == HWY_AVX3
constexpr std::size_t flags_in_step = 16;
#else
constexpr std::size_t flags_in_step = 8;

/// The positions of the set bits in each possible byte.
alignas(32) constexpr auto set_bits = [] {
  std::array<std::array<std::uint32_t, 8>, 256> table{};
  for (std::uint32_t byte = 0; byte < table.size(); ++byte) {
    for (std::uint32_t left = byte, i = 0; left != 0; left &= left - 1) {
      table[byte][i++] = static_cast<std::uint32_t>(std::countr_zero(left));
    }
  }
  return table;
}();
#endif

using Bytes = hn::CappedTag<std::uint8_t, flag_group>;
using GroupBits = std::array<std::uint64_t, max_flags / flag_group>;

/// Returns a bit for each entry of a group. mask_at(i) tests the vector of entries that starts at
/// i.
template <class MaskAt>
HWY_INLINE std::uint64_t bits_of_group(const MaskAt& mask_at) {
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < flag_group; i += hn::Lanes(Bytes())) {
    std::uint64_t part = 0;
    hn::StoreMaskBits(Bytes(), mask_at(i), reinterpret_cast<std::uint8_t*>(&part));
    bits |= part << i;
  }
  return bits;
}

HWY_INLINE std::size_t list_bits(GroupBits& bits, std::size_t count, std::uint32_t first,
                                 std::uint32_t* out) {
  const std::size_t groups = (count + flag_group - 1) / flag_group;
  if (count % flag_group > 0) bits[groups - 1] &= (std::uint64_t{1} << count % flag_group) - 1;
  std::size_t total = 0;
  for (std::size_t group = 0; group < groups; ++group) {
    total += static_cast<std::size_t>(std::popcount(bits[group]));
  }
  if (total < groups) {
    for (std::size_t group = 0; total > 0 && group < groups; ++group, first += flag_group) {
      for (std::uint64_t left = bits[group]; left != 0; left &= left - 1) {
        *out++ = first + static_cast<std::uint32_t>(std::countr_zero(left));
      }
    }
    return total;
  }
  // Each step writes a whole vector, so that no branch depends on the flags. The next step
  // overwrites the surplus.
  const hn::CappedTag<std::uint32_t, 16> d;
  const auto step = hn::Set(d, static_cast<std::uint32_t>(flags_in_step));
  auto numbers = flags_in_step == 16 ? hn::Iota(d, first) : hn::Set(d, first);
  const auto* eights = reinterpret_cast<const std::uint8_t*>(bits.data());
#pragma GCC unroll 4
  for (std::size_t i = 0; i < groups * 8; i += flags_in_step / 8) {
#if HWY_TARGET == HWY_AVX3
    const auto mask = hn::LoadMaskBits(d, eights + i);
    hn::StoreU(hn::Compress(numbers, mask), d, out);
    out += hn::CountTrue(d, mask);
#else
    const std::size_t own = eights[i];
    for (std::size_t lane = 0; lane < flags_in_step; lane += hn::Lanes(d)) {
      hn::StoreU(hn::Add(numbers, hn::LoadU(d, &set_bits[own][lane])), d, out + lane);
    }
    out += std::popcount(own);
#endif
    numbers = hn::Add(numbers, step);
  }
  return total;
}

std::size_t flagged(const std::uint8_t* flags, std::size_t count, std::uint32_t first,
                    std::uint32_t* out) {
  GroupBits bits;
  for (std::size_t at = 0; at < count; at += flag_group) {
    bits[at / flag_group] = bits_of_group([&](std::size_t i) HWY_ATTR {
      return hn::Ne(hn::Load(Bytes(), flags + at + i), hn::Zero(Bytes()));
    });
  }
  return list_bits(bits, count, first, out);
}

bool passes(const ByteTest& test, std::size_t i) {
  const auto& [weights, slope, least, most] = test.allowance;
  const int more = weights == nullptr ? 0 : least + (slope * weights[i] >> 16);
  return test.bytes[i] <= test.highest[test.kinds[i]] + std::min<int>(more, most[test.kinds[i]]);
}

/// Returns a bit for each entry of the group that starts at `at`. It is set if the entry passes.
template <bool Weighted>
HWY_INLINE std::uint64_t low_bytes_of_group(const ByteTest& test, std::size_t at) {
#if HWY_TARGET == HWY_SCALAR
  return bits_of_group(
      [&](std::size_t i) { return hn::Mask1<std::uint8_t>::FromBool(passes(test, at + i)); });
#else
  const Bytes d;
  const Allowance& allowance = test.allowance;
  const auto added_for = [&](std::size_t first) HWY_ATTR {
    const hn::Half<Bytes> narrow;
    const hn::Rebind<std::uint16_t, decltype(narrow)> wide;
    const auto product =
        hn::MulHigh(hn::LoadU(wide, allowance.weights + first), hn::Set(wide, allowance.slope));
    return hn::DemoteTo(narrow, hn::BitCast(hn::RebindToSigned<decltype(wide)>(), product));
  };
  return bits_of_group([&](std::size_t i) HWY_ATTR {
    const auto kinds = hn::LoadU(d, test.kinds + at + i);
    auto highest = hn::TableLookupBytes(hn::LoadDup128(d, test.highest.data()), kinds);
    if constexpr (Weighted) {
      const auto most = hn::TableLookupBytes(hn::LoadDup128(d, allowance.most.data()), kinds);
      const auto more = hn::Combine(d, added_for(at + i + hn::Lanes(d) / 2), added_for(at + i));
      const auto own = hn::SaturatedAdd(more, hn::Set(d, allowance.least));
      highest = hn::SaturatedAdd(highest, hn::Min(own, most));
    }
    return hn::Eq(hn::Max(hn::LoadU(d, test.bytes + at + i), highest), highest);
  });
#endif
}

template <bool Weighted>
HWY_INLINE void find_low_bytes(const ByteTest& test, std::size_t count, GroupBits& bits) {
  const std::size_t whole = count / flag_group;
  for (std::size_t group = 0; group < whole; ++group) {
    bits[group] = low_bytes_of_group<Weighted>(test, group * flag_group);
  }
  const std::size_t left = count % flag_group;
  if (left == 0) return;
  if (whole > 0) {  // the last group overlaps the one before it
    bits[whole] = low_bytes_of_group<Weighted>(test, count - flag_group) >> (flag_group - left);
    return;
  }
  bits[0] = 0;
  for (std::size_t i = 0; i < left; ++i) bits[0] |= std::uint64_t{passes(test, i)} << i;
}

std::size_t low_bytes(const ByteTest& test, std::size_t count, std::uint32_t first,
                      std::uint32_t* out) {
  GroupBits bits;
  const ByteTest own = test;
  own.allowance.weights == nullptr ? find_low_bytes<false>(own, count, bits)
                                   : find_low_bytes<true>(own, count, bits);
  return list_bits(bits, count, first, out);
}

}  // namespace
}  // namespace fadeout::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fadeout {

HWY_EXPORT(flagged);
HWY_EXPORT(low_bytes);

std::size_t list_flagged(const std::uint8_t* flags, std::size_t count, std::uint32_t first,
                         std::uint32_t* out) {
  return HWY_DYNAMIC_DISPATCH(flagged)(flags, count, first, out);
}

std::size_t list_low_bytes(const ByteTest& test, std::size_t count, std::uint32_t first,
                           std::uint32_t* out) {
  return HWY_DYNAMIC_DISPATCH(low_bytes)(test, count, first, out);
}

}  // namespace fadeout
#endif

// Turns an array of flags into a list of the positions that are flagged, by vector instructions.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace fadeout {

/// Flags are handled in whole groups of this many.
inline constexpr std::size_t flag_group = 64;
inline constexpr std::size_t max_flags = 32 * flag_group;

/// Writes `first` + i to `out` for each i below `count` whose flag is not 0, in rising order, and
/// returns how many those are. `count` is at most `max_flags`. The flags are 64-byte aligned, and
/// are read to the end of their last group. `out` needs room for `count` + `flag_group` entries.
std::size_t list_flagged(const std::uint8_t* flags, std::size_t count, std::uint32_t first,
                         std::uint32_t* out);

using ByteTable = std::array<std::uint8_t, 16>;

/// Raises the limit of entry i by min(most[kind], least + slope * weights[i] / 2^16), rounded down.
/// The slope is below 2^15. Without weights it adds nothing.
struct Allowance {
  const std::uint16_t* weights = nullptr;
  std::uint16_t slope = 0;
  std::uint8_t least = 0;
  ByteTable most{};
};

/// Entry i passes if bytes[i] is at most highest[kinds[i]] plus the allowance.
struct ByteTest {
  const std::uint8_t* bytes;
  const std::uint8_t* kinds;
  ByteTable highest;
  Allowance allowance;
};

/// Lists the entries that pass `test`, in the way that list_flagged() lists flags. The test's
/// arrays are read only up to `count`.
std::size_t list_low_bytes(const ByteTest& test, std::size_t count, std::uint32_t first,
                           std::uint32_t* out);

}  // namespace fadeout

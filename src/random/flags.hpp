// From a flag for everyone to a list of those who are flagged.
#pragma once

#include <cstddef>
#include <cstdint>

namespace fadeout {

/// Flags are handled in whole groups of this many.
inline constexpr std::size_t flag_group = 64;
inline constexpr std::size_t most_flags = 32 * flag_group;

/// Writes `first` + i to `out` for each i below `count` whose flag is not 0, in rising order, and
/// returns how many those are. `count` is at most `most_flags`. The flags are 64-byte aligned, and
/// are read to the end of their last group. `out` needs room for `count` + `flag_group` entries.
std::size_t list_flagged(const std::uint8_t* flags, std::size_t count, std::uint32_t first,
                         std::uint32_t* out);

}  // namespace fadeout

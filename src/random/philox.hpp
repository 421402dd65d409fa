// Philox4x64-10, the counter-based generator of Salmon, Moraes, Dror and Shaw (2011), "Parallel
// random numbers: as easy as 1, 2, 3". Its authors' library is not on conda-forge, so it is written
// out here, and the tests hold it to NumPy's.
#pragma once

#include <array>
#include <cstdint>

namespace fadeout {

constexpr std::array<std::uint64_t, 4> philox(std::array<std::uint64_t, 4> words,
                                              std::array<std::uint64_t, 2> key) {
  for (int round = 0; round < 10; ++round) {
    const __uint128_t first = __uint128_t{0xD2E7470EE14C6C93} * words[0];
    const __uint128_t second = __uint128_t{0xCA5A826395121157} * words[2];
    words = {static_cast<std::uint64_t>(second >> 64) ^ words[1] ^ key[0],
             static_cast<std::uint64_t>(second),
             static_cast<std::uint64_t>(first >> 64) ^ words[3] ^ key[1],
             static_cast<std::uint64_t>(first)};
    // The steps are the fractions of the golden ratio and of the square root of 3.
    key = {key[0] + 0x9E3779B97F4A7C15, key[1] + 0xBB67AE8584CAA73B};
  }
  return words;
}

}  // namespace fadeout

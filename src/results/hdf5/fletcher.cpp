#include "results/hdf5/fletcher.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>

namespace fadeout {

// The checksum is two sums modulo 65,535: that of the 16-bit words, and that of its own running
// totals. Here each lane sums every sixteenth word, so that the loop runs in vectors.
void append_fletcher(std::vector<std::byte>& chunk) {
  constexpr std::uint64_t modulus = 65'535;
  constexpr std::size_t lanes = 16;
  constexpr std::size_t row_bytes = 2 * lanes;
  constexpr std::size_t most_rows = 256;  // More would overflow a lane's 32 bits.
  std::uint64_t sum = 0;
  std::uint64_t totals = 0;
  std::size_t at = 0;
  while (const std::size_t rows = std::min((chunk.size() - at) / row_bytes, most_rows)) {
    std::array<std::uint32_t, lanes> sums{};
    std::array<std::uint32_t, lanes> running{};
    for (std::size_t row = 0; row < rows; ++row, at += row_bytes) {
      std::array<std::uint8_t, row_bytes> bytes{};
      std::memcpy(bytes.data(), &chunk[at], row_bytes);
#pragma omp simd
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        sums[lane] += static_cast<std::uint16_t>(bytes[2 * lane] << 8 | bytes[2 * lane + 1]);
        running[lane] += sums[lane];
      }
    }
    totals += rows * lanes * (sum % modulus);
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      sum += sums[lane];
      totals += lanes * std::uint64_t{running[lane]} - lane * sums[lane];
    }
  }
  for (; at < chunk.size(); at += 2) {
    sum += std::to_integer<std::uint64_t>(chunk[at]) << 8;
    if (at + 1 < chunk.size()) sum += std::to_integer<std::uint64_t>(chunk[at + 1]);
    totals += sum % modulus;
  }
  // HDF5 writes a multiple of the modulus as 65,535, unless all words are 0.
  for (const std::uint64_t part : {sum, totals}) {
    const std::uint64_t folded = sum == 0 ? 0 : (part + modulus - 1) % modulus + 1;
    chunk.push_back(static_cast<std::byte>(folded & 0xFF));
    chunk.push_back(static_cast<std::byte>(folded >> 8));
  }
}

}  // namespace fadeout

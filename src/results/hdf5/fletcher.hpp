// The checksum that HDF5's filter Fletcher32 stores after each chunk, and checks on every read.
#pragma once

#include <cstddef>
#include <vector>

namespace fadeout {

inline constexpr std::size_t fletcher_bytes = 4;

/// Appends the checksum of a chunk to it.
void append_fletcher(std::vector<std::byte>& chunk);

}  // namespace fadeout

// Compresses a chunk as HDF5's shuffle and deflate filters would.
#pragma once

#include <cstddef>
#include <stop_token>
#include <vector>

namespace fadeout {

/// Returns a chunk's zlib stream, or no bytes if a stop is requested. If `shuffle_width` is above
/// 1, elements of that many bytes are shuffled first: all their first bytes, then all their second
/// bytes, and so on.
std::vector<std::byte> deflated(std::vector<std::byte> chunk, std::size_t shuffle_width, int level,
                                const std::stop_token& stop);

}  // namespace fadeout

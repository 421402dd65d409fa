// Compact forms of sums and histograms, for the tallies that a result keeps. They are part of its
// format.
#pragma once

#include "parallel/bytes.hpp"

namespace fadeout {

/// Writes sums that form a table with so many `columns`. Each column loses the low bits that are 0
/// in all its sums, and then each sum takes a byte for every seven bits (LEB128).
void pack_sums(ByteWriter& out, std::span<const UInt128> sums, std::size_t columns = 1);
void add_packed_sums(ByteReader& in, std::span<UInt128> sums, std::size_t columns = 1);

/// Writes the gaps between the bins that are not empty, and their counts, in Rice codes that adapt
/// to the recent values. The bins below `first_bin` are left out.
void pack_histograms(ByteWriter& out, std::span<const Histogram> histograms,
                     std::int32_t first_bin);

/// Throws unless every bin lies below `bins`.
void add_packed_histograms(ByteReader& in, std::span<Histogram> histograms, std::int32_t bins);

}  // namespace fadeout

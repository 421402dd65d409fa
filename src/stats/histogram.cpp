#include "stats/histogram.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <numeric>

#include "random/simd.hpp"

namespace fadeout {
namespace {

constexpr int octave_bits = 10;
constexpr std::int32_t per_octave = 1 << octave_bits;

/// Returns the bin of a count. From 1,024 up, that is the exponent and the leading bits of the
/// count as a double.
inline std::int32_t bin_of(double scaled) {
  constexpr int dropped = 52 - octave_bits;
  constexpr auto first = static_cast<std::int64_t>(std::bit_cast<std::uint64_t>(0x1p10) >> dropped);
  const double whole = (scaled + 0x1p52) - 0x1p52;
  const bool small = whole < per_octave;
  const auto bits = std::bit_cast<std::uint64_t>(small ? whole + per_octave : whole);
  return static_cast<std::int32_t>(static_cast<std::int64_t>(bits >> dropped) - first +
                                   (small ? 0 : per_octave));
}

/// Adds one to counts[bin - low] for each bin. Several bins are read before any count is written,
/// because a processor may hold back each read until it knows where the earlier writes go.
void increment(std::uint64_t* counts, std::int32_t low, std::span<const std::int32_t> bins) {
  constexpr std::size_t together = 8;
  for (; bins.size() >= together; bins = bins.subspan(together)) {
    std::array<std::ptrdiff_t, together> places{};
    for (std::size_t i = 0; i < together; ++i) places[i] = std::ptrdiff_t{bins[i]} - low;
    for (const std::ptrdiff_t place : places) ++counts[place];
  }
  for (const std::int32_t bin : bins) ++counts[bin - low];
}

}  // namespace

std::span<std::uint64_t> Histogram::cover(std::int32_t low, std::int32_t high) {
  if (counts_.empty()) first_ = low;
  if (low < first_) {
    counts_.insert(counts_.begin(), static_cast<std::size_t>(first_ - low), 0);
    first_ = low;
  }
  const auto end = static_cast<std::size_t>(high - first_) + 1;
  if (end > counts_.size()) counts_.resize(end);
  return std::span(counts_).first(end).subspan(static_cast<std::size_t>(low - first_));
}

std::uint64_t Histogram::total() const {
  return std::accumulate(counts_.begin(), counts_.end(), std::uint64_t{0});
}

std::int32_t Histogram::bin_at(std::uint64_t position) const {
  std::size_t at = 0;
  while (position >= counts_[at]) position -= counts_[at++];
  return first_ + static_cast<std::int32_t>(at);
}

void ShareBins::count(std::span<const double> shares, Histogram& histogram) const {
  constexpr std::size_t piece = 256;
  alignas(64) std::array<std::int32_t, piece> bins;
  for (std::size_t first = 0; first < shares.size(); first += piece) {
    const std::size_t count = std::min(piece, shares.size() - first);
    std::int32_t low = 0;
    std::int32_t high = 0;
    vectorised([&, count, share = &shares[first], grain = grain_] {
      std::int32_t least = std::numeric_limits<std::int32_t>::max();
      std::int32_t most = 0;
      for (std::size_t i = 0; i < count; ++i) {
        const std::int32_t bin = bin_of(share[i] * grain);
        bins[i] = bin;
        least = std::min(least, bin);
        most = std::max(most, bin);
      }
      low = least;
      high = most;
    });
    increment(histogram.cover(low, high).data(), low, std::span(bins).first(count));
  }
}

double ShareBins::middle(std::int32_t bin) const {
  if (bin < 2 * per_octave) return bin / grain_;
  const double width = std::ldexp(1, bin / per_octave - 1);
  return std::min(((per_octave + bin % per_octave) * width + (width - 1) / 2) / grain_, 1.0);
}

double ShareBins::quantile(const Histogram& histogram, std::uint64_t total, double level) const {
  const std::uint64_t zeros = total - histogram.total();
  return interpolated_quantile(total, level, [&](std::uint64_t position) {
    return position < zeros ? 0 : middle(histogram.bin_at(position - zeros));
  });
}

}  // namespace fadeout

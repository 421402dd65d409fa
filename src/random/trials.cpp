#include "random/trials.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

#include "random/simd.hpp"
#include "random/stable_math.hpp"

namespace fadeout {
namespace {

// The bounds are the doubles from 2^-40 to 1 that have 5 bits after the point, so a probability's
// own leading bits find its entry.
constexpr int dropped_bits = 52 - 5;
constexpr std::uint64_t min_bound = std::bit_cast<std::uint64_t>(0x1p-40);
constexpr auto bounds = [] {
  std::array<Bound, 40 * 32 + 1> table{};
  for (std::uint64_t i = 0; i < table.size(); ++i) {
    table[i] = Bound::exactly(std::bit_cast<double>(min_bound + (i << dropped_bits)));
  }
  return table;
}();

/// Clears the flags whose byte is below the limit, and counts them. A byte becomes 1 if it equals
/// the limit and its flag is set, and otherwise 0.
inline std::size_t clear_below(std::uint8_t* __restrict flags, std::uint8_t* __restrict bytes,
                               std::size_t count, std::uint8_t limit) {
  std::uint16_t hits = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const auto hit = static_cast<std::uint8_t>(flags[i] & (bytes[i] < limit ? 1 : 0));
    bytes[i] = static_cast<std::uint8_t>(flags[i] & (bytes[i] == limit ? 1 : 0));
    flags[i] ^= hit;
    hits = static_cast<std::uint16_t>(hits + hit);
  }
  return hits;
}

std::uint8_t* find_one(std::span<std::uint8_t> bytes) {
  return static_cast<std::uint8_t*>(std::memchr(bytes.data(), 1, bytes.size()));
}

}  // namespace

const Bound& Bound::above(double probability) {
  const auto bits = std::bit_cast<std::uint64_t>(std::clamp(probability, 0x1p-40, 1.0));
  return bounds[(bits - min_bound + ((std::uint64_t{1} << dropped_bits) - 1)) >> dropped_bits];
}

void TrialStream::seed(const StreamKey& key, Purpose purpose) {
  state_.seed(key, purpose);
  next_ = pool;
}

void TrialStream::refill() {
  alignas(64) std::array<std::uint64_t, 2 * pool> words;
  next_interleaved_words(state_.data(), words.data(), words.size());
  to_exponentials(std::span(words).first(pool), waits_.data());
  vectorised([&] {
    for (std::size_t i = 0; i < pool; ++i) marks_[i] = unit_interval(words[pool + i]);
  });
}

// Each flag first draws only the leading byte of its uniform. The further bits are drawn only where
// that byte equals the leading byte of the probability, which is once in 256.
std::size_t TrialStream::clear_each(std::span<std::uint8_t> flags, double probability) {
  constexpr std::size_t piece = 1024;
  constexpr std::size_t round = 8 * interleaved_generators;
  const double scaled = probability * 256;
  const auto first_byte = static_cast<std::uint8_t>(std::min(scaled, 255.0));
  alignas(64) std::array<std::uint64_t, piece / 8> words;
  alignas(64) std::array<std::uint64_t, interleaved_generators> spare;
  std::size_t spares = 0;
  std::size_t cleared = 0;
  for (std::size_t first = 0; first < flags.size(); first += piece) {
    const std::size_t count = std::min(piece, flags.size() - first);
    next_interleaved_words(state_.data(), words.data(),
                           (count + round - 1) / round * interleaved_generators);
    auto* bytes = reinterpret_cast<std::uint8_t*>(words.data());
    std::uint8_t* flag = &flags[first];
    vectorised([&] { cleared += clear_below(flag, bytes, count, first_byte); });
    const std::span ties(bytes, count);
    for (std::uint8_t* tie = find_one(ties); tie != nullptr;
         tie = find_one({tie + 1, bytes + count})) {
      if (spares == 0) next_interleaved_words(state_.data(), spare.data(), spares = spare.size());
      if (unit_interval(spare[--spares]) >= scaled - first_byte) continue;
      flag[tie - bytes] ^= 1;
      ++cleared;
    }
  }
  return cleared;
}

}  // namespace fadeout

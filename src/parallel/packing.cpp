#include "parallel/packing.hpp"

#include <algorithm>

namespace fadeout {
namespace {

/// A Rice code has a quotient in unary, and then the low bits of the value. Their number follows
/// the mean of the recent values. A value with a larger quotient than this is written out in full.
constexpr int longest_quotient = 20;
constexpr int length_bits = 6;

class RiceScale {
 public:
  [[nodiscard]] int low_bits() const { return 64 - std::countl_zero(sixteen_means_ >> 5); }
  void note(std::uint64_t value) { sixteen_means_ += 2 * value - sixteen_means_ / 8; }

 private:
  std::uint64_t sixteen_means_ = 16;
};

/// The kinds of number in a histogram each have a scale of their own.
struct RiceScales {
  RiceScale size, first, gap, count;
};

class BitWriter {
 public:
  void put(std::uint64_t value, RiceScale& scale) {
    const int low = scale.low_bits();
    scale.note(value);
    if (const std::uint64_t quotient = value >> low; quotient < longest_quotient) {
      put_bits(std::uint64_t{1} << quotient, static_cast<int>(quotient) + 1);
      return put_long(value, low);
    }
    const auto length = static_cast<int>(std::bit_width(value));
    put_bits(0, longest_quotient);
    put_bits(static_cast<std::uint64_t>(length), length_bits);
    put_long(value, length);
  }

  void finish(ByteWriter& out) {
    put_bits(0, 31);
    out.put(static_cast<std::uint32_t>(words_.size()));
    out.put_all(std::span(words_));
  }

 private:
  /// `count` is at most 32.
  void put_bits(std::uint64_t bits, int count) {
    pending_ |= (bits & ((std::uint64_t{1} << count) - 1)) << filled_;
    filled_ += count;
    if (filled_ < 32) return;
    words_.push_back(static_cast<std::uint32_t>(pending_));
    pending_ >>= 32;
    filled_ -= 32;
  }

  void put_long(std::uint64_t bits, int count) {
    put_bits(bits, std::min(count, 32));
    if (count > 32) put_bits(bits >> 32, count - 32);
  }

  std::vector<std::uint32_t> words_;
  std::uint64_t pending_ = 0;
  int filled_ = 0;
};

class BitReader {
 public:
  explicit BitReader(ByteReader& in) {
    const std::size_t size = in.get<std::uint32_t>();
    ByteReader::expect(size <= in.rest().size());
    words_.resize(size);
    in.get_all(std::span(words_));
  }

  std::uint64_t get(RiceScale& scale) {
    fill();
    const int quotient = std::min(std::countr_zero(pending_), longest_quotient);
    std::uint64_t value = 0;
    if (quotient < longest_quotient) {
      get_bits(quotient + 1);
      const int low = scale.low_bits();
      value = static_cast<std::uint64_t>(quotient) << low | get_long(low);
    } else {
      get_bits(longest_quotient);
      value = get_long(static_cast<int>(get_bits(length_bits)));
    }
    scale.note(value);
    return value;
  }

 private:
  void fill() {
    if (filled_ >= 32 || next_ == words_.size()) return;
    pending_ |= std::uint64_t{words_[next_++]} << filled_;
    filled_ += 32;
  }

  std::uint64_t get_bits(int count) {
    fill();
    ByteReader::expect(count <= filled_);
    const std::uint64_t bits = pending_ & ((std::uint64_t{1} << count) - 1);
    pending_ >>= count;
    filled_ -= count;
    return bits;
  }

  std::uint64_t get_long(int count) {
    const std::uint64_t low = get_bits(std::min(count, 32));
    return count > 32 ? low | get_bits(count - 32) << 32 : low;
  }

  std::vector<std::uint32_t> words_;
  std::size_t next_ = 0;
  std::uint64_t pending_ = 0;
  int filled_ = 0;
};

}  // namespace

void pack_sums(ByteWriter& out, std::span<const UInt128> sums, std::size_t columns) {
  std::vector<std::uint8_t> bytes;
  for (std::size_t column = 0; column < columns; ++column) {
    UInt128 any = 0;
    for (std::size_t i = column; i < sums.size(); i += columns) any |= sums[i];
    std::uint8_t shift = 0;
    while (any != 0 && (any >> shift & 1) == 0) ++shift;
    bytes.push_back(shift);
    for (std::size_t i = column; i < sums.size(); i += columns) {
      UInt128 rest = sums[i] >> shift;
      for (; rest >= 0x80; rest >>= 7) bytes.push_back(static_cast<std::uint8_t>(rest | 0x80));
      bytes.push_back(static_cast<std::uint8_t>(rest));
    }
  }
  out.put_all(std::span(bytes));
}

void add_packed_sums(ByteReader& in, std::span<UInt128> sums, std::size_t columns) {
  for (std::size_t column = 0; column < columns; ++column) {
    const int shift = in.get<std::uint8_t>();
    for (std::size_t i = column; i < sums.size(); i += columns) {
      std::uint8_t byte = 0x80;
      for (int at = shift; byte >= 0x80; at += 7) {
        ByteReader::expect(at < 128);
        byte = in.get<std::uint8_t>();
        sums[i] += UInt128{byte & 0x7FU} << at;
      }
    }
  }
}

void pack_histograms(ByteWriter& out, std::span<const Histogram> histograms,
                     std::int32_t first_bin) {
  BitWriter bits;
  RiceScales scales;
  std::vector<std::uint32_t> filled;
  for (const Histogram& histogram : histograms) {
    const std::span<const std::uint64_t> counts = histogram.counts();
    filled.resize(counts.size());
    std::size_t size = 0;
    for (auto i = static_cast<std::uint32_t>(std::max(first_bin - histogram.first(), 0));
         i < counts.size(); ++i) {
      filled[size] = i;
      size += counts[i] > 0 ? 1U : 0U;
    }
    bits.put(size, scales.size);
    if (size > 0) bits.put(static_cast<std::uint32_t>(histogram.first()) + filled[0], scales.first);
    for (std::size_t i = 0; i < size; ++i) {
      if (i > 0) bits.put(filled[i] - filled[i - 1] - 1, scales.gap);
      bits.put(counts[filled[i]] - 1, scales.count);
    }
  }
  bits.finish(out);
}

void add_packed_histograms(ByteReader& in, std::span<Histogram> histograms, std::int32_t bins) {
  BitReader bits(in);
  RiceScales scales;
  for (Histogram& histogram : histograms) {
    const std::uint64_t size = bits.get(scales.size);
    std::uint64_t bin = size > 0 ? bits.get(scales.first) : 0;
    for (std::uint64_t i = 0; i < size; ++i) {
      if (i > 0) bin += bits.get(scales.gap) + 1;
      ByteReader::expect(bin < static_cast<std::uint64_t>(bins));
      const auto own = static_cast<std::int32_t>(bin);
      histogram.cover(own, own)[0] += bits.get(scales.count) + 1;
    }
  }
}

}  // namespace fadeout

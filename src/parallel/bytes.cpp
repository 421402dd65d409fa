#include "parallel/bytes.hpp"

#include <stdexcept>

#include "random/simd.hpp"

namespace fadeout {
namespace {

/// Calls f with a zero of the unsigned type that has `width` bytes.
template <class F>
void with_width(std::uint8_t width, F f) {
  switch (width) {
    case 1: return f(std::uint8_t{});
    case 2: return f(std::uint16_t{});
    case 4: return f(std::uint32_t{});
    case 8: return f(std::uint64_t{});
    case 16: return f(UInt128{});
    default: ByteReader::expect(false);
  }
}

template <class T>
T load(const std::byte* bytes, std::size_t index) {
  T value;
  std::memcpy(&value, bytes + index * sizeof(T), sizeof(T));
  return value;
}

template <class T>
void store(std::byte* bytes, std::size_t index, T value) {
  std::memcpy(bytes + index * sizeof(T), &value, sizeof(T));
}

}  // namespace

std::byte* ByteWriter::extend(std::size_t count) {
  bytes_.resize(bytes_.size() + count);
  return bytes_.data() + (bytes_.size() - count);
}

void ByteWriter::put_text(std::string_view text) {
  put(std::uint64_t{text.size()});
  put_all(std::span(text));
}

template <class T>
void ByteWriter::put_narrowed(std::span<const T> values) {
  T any = 0;
  for (const T value : values) any |= value;
  std::uint8_t width = 1;
  while (width < sizeof(T) && any >> (8 * width) != 0) width *= 2;
  put(width);
  with_width(width, [values, out = extend(width * values.size())]<class Narrow>(Narrow) {
    const std::span<const T> own = values;  // a copy that the stores cannot alias
    std::byte* const first = out;
    for (std::size_t i = 0; i < own.size(); ++i) store(first, i, static_cast<Narrow>(own[i]));
  });
}

void ByteWriter::put_sums(std::span<const UInt128> sums) { put_narrowed(sums); }

void ByteWriter::put_histogram(const Histogram& histogram) {
  put(static_cast<std::int32_t>(histogram.counts().size()));
  if (histogram.counts().empty()) return;
  put(histogram.first());
  put_narrowed(histogram.counts());
}

void ByteWriter::put_fractions(std::span<const double> values, double denominator) {
  const std::size_t start = bytes_.size();
  put(std::uint8_t{2});
  bool exact = false;
  vectorised([&exact, values, denominator, out = extend(2 * values.size())] {
    const std::span<const double> own = values;
    const double scale = denominator;
    std::byte* const first = out;
    std::int64_t misses = 0;
#pragma omp simd reduction(+ : misses)
    for (std::size_t i = 0; i < own.size(); ++i) {
      const double scaled = own[i] * scale + 0.5;
      const auto count = static_cast<std::int32_t>(scaled < 0xFFFF ? scaled : 0xFFFF);
      misses += count / scale == own[i] ? 0 : 1;
      store(first, i, static_cast<std::uint16_t>(count));
    }
    exact = misses == 0;
  });
  if (exact) return;
  bytes_.resize(start);
  put(std::uint8_t{8});
  put_all(values);
}

void ByteReader::expect(bool sound) {
  if (!sound) throw std::runtime_error("a stored result does not fit this study");
}

std::span<const std::byte> ByteReader::take(std::size_t count) {
  expect(count <= bytes_.size());
  const std::span<const std::byte> taken = bytes_.first(count);
  bytes_ = bytes_.subspan(count);
  return taken;
}

std::string ByteReader::get_text() {
  const std::span<const std::byte> raw = take(get<std::uint64_t>());
  return {reinterpret_cast<const char*>(raw.data()), raw.size()};
}

template <class T>
void ByteReader::add_narrowed(std::span<T> sums) {
  const auto width = get<std::uint8_t>();
  with_width(width, [sums, in = take(width * sums.size()).data()]<class Narrow>(Narrow) {
    const std::span<T> own = sums;
    for (std::size_t i = 0; i < own.size(); ++i) own[i] += static_cast<T>(load<Narrow>(in, i));
  });
}

void ByteReader::add_sums(std::span<UInt128> sums) { add_narrowed(sums); }

void ByteReader::add_histogram(Histogram& histogram, std::int32_t bins) {
  const auto size = get<std::int32_t>();
  if (size == 0) return;
  const auto first = get<std::int32_t>();
  expect(size > 0 && first >= 0 && size <= bins - first);
  add_narrowed(histogram.cover(first, first + size - 1));
}

void ByteReader::get_fractions(std::span<double> values, double denominator) {
  if (get<std::uint8_t>() != 2) return get_all(values);
  vectorised([values, denominator, in = take(2 * values.size()).data()] {
    const std::span<double> own = values;
    const double scale = denominator;
    const std::byte* const first = in;
#pragma omp simd
    for (std::size_t i = 0; i < own.size(); ++i) own[i] = load<std::uint16_t>(first, i) / scale;
  });
}

}  // namespace fadeout

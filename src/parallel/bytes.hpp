// The encoding of a task's result, which is the same in messages, journals and shards.
#pragma once

#include <bit>
#include <cstddef>
#include <cstring>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "stats/fixed_point_scale.hpp"
#include "stats/histogram.hpp"

namespace fadeout {

static_assert(std::endian::native == std::endian::little, "journals and shards are little-endian");

using Bytes = std::vector<std::byte>;

class ByteWriter {
 public:
  explicit ByteWriter(Bytes& bytes) : bytes_(bytes) {}

  template <class T>
  void put(const T& value) {
    put_all(std::span(&value, 1));
  }

  template <class T>
  void put_all(std::span<T> values) {
    static_assert(std::is_trivially_copyable_v<T>);
    if (!values.empty())
      std::memcpy(extend(values.size_bytes()), values.data(), values.size_bytes());
  }

  void put_text(std::string_view text);

  /// Writes each sum in 1, 2, 4, 8 or 16 bytes: the fewest that hold the greatest sum.
  void put_sums(std::span<const UInt128> sums);
  void put_histogram(const Histogram& histogram);

  /// Writes the values without loss. They take two bytes each if all are small multiples of 1 /
  /// `denominator`, and otherwise eight.
  void put_fractions(std::span<const double> values, double denominator);

 private:
  template <class T>
  void put_narrowed(std::span<const T> values);
  std::byte* extend(std::size_t count);

  Bytes& bytes_;
};

/// Reads what a ByteWriter wrote. It throws if the bytes end too soon.
class ByteReader {
 public:
  explicit ByteReader(std::span<const std::byte> bytes) : bytes_(bytes) {}

  template <class T>
  T get() {
    T value{};
    get_all(std::span(&value, 1));
    return value;
  }

  template <class T>
  void get_all(std::span<T> values) {
    const std::span<const std::byte> raw = take(values.size_bytes());
    if (!raw.empty()) std::memcpy(values.data(), raw.data(), raw.size());
  }

  std::string get_text();
  void add_sums(std::span<UInt128> sums);
  /// Reads counts and adds them to `histogram`. Throws unless every bin lies below `bins`.
  void add_histogram(Histogram& histogram, std::int32_t bins);
  void get_fractions(std::span<double> values, double denominator);

  [[nodiscard]] std::span<const std::byte> rest() const { return bytes_; }

  /// Returns the next bytes, and passes over them.
  std::span<const std::byte> take(std::size_t count);

  /// Throws unless `sound` is true. Use it to check that what was read makes sense.
  static void expect(bool sound);

 private:
  template <class T>
  void add_narrowed(std::span<T> sums);

  std::span<const std::byte> bytes_;
};

}  // namespace fadeout

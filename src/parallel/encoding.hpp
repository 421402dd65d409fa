// Turns structs into bytes and back. A value, or a member of one, must be trivially copyable, a
// string, a vector, or have a function `static auto fields(auto& self)` that ties its members.
#pragma once

#include <tuple>

#include "parallel/bytes.hpp"

namespace fadeout {

template <class T>
concept HasFields = requires(T value) {
  T::fields(value);
};

template <class T>
inline constexpr bool is_plain_data = std::is_trivially_copyable_v<T> && !HasFields<T>;

/// Bytes that are encoded without a copy of their own. When decoded, they point into the reader's.
using ByteView = std::span<const std::byte>;

inline void encode(ByteWriter& out, const ByteView& bytes) {
  out.put(std::uint64_t{bytes.size()});
  out.put_all(bytes);
}

inline void decode(ByteReader& in, ByteView& bytes) { bytes = in.take(in.get<std::uint64_t>()); }

template <class T>
void encode(ByteWriter& out, const T& value) {
  if constexpr (HasFields<T>) {
    std::apply([&](const auto&... field) { (encode(out, field), ...); }, T::fields(value));
  } else if constexpr (std::is_trivially_copyable_v<T>) {
    out.put(value);
  } else {
    out.put(std::uint64_t{value.size()});
    if constexpr (is_plain_data<typename T::value_type>) {
      out.put_all(std::span(value));
    } else {
      for (const auto& element : value) encode(out, element);
    }
  }
}

template <class T>
void decode(ByteReader& in, T& value) {
  if constexpr (HasFields<T>) {
    std::apply([&](auto&... field) { (decode(in, field), ...); }, T::fields(value));
  } else if constexpr (std::is_trivially_copyable_v<T>) {
    value = in.get<T>();
  } else {
    const auto size = in.get<std::uint64_t>();
    ByteReader::expect(size <= in.rest().size());
    value.resize(size);
    if constexpr (is_plain_data<typename T::value_type>) {
      in.get_all(std::span(value));
    } else {
      for (auto& element : value) decode(in, element);
    }
  }
}

template <class T>
T decoded(ByteReader& in) {
  T value{};
  decode(in, value);
  return value;
}

}  // namespace fadeout

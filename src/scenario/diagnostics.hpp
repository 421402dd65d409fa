// The wording of input errors.
#pragma once

#include <fmt/core.h>
// Newer releases declare fmt::format only in this larger header, which is slower to compile.
#if FMT_VERSION >= 110000
#include <fmt/format.h>
#endif

#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "fadeout/scenario/error.hpp"

namespace fadeout {

/// A place in the user's input: a file and a line, or an option such as `--set` with line 0.
struct Where {
  std::string source;
  std::size_t line = 0;

  [[nodiscard]] std::string text() const;
};

template <class... Args>
[[noreturn]] void reject(const Where& where, fmt::format_string<Args...> format, Args&&... args) {
  throw InputError(where.text() + ": " + fmt::format(format, std::forward<Args>(args)...));
}

/// Joins words into a list such as "a, b or c". A very long list is cut short.
std::string listed(std::span<const std::string> words, std::string_view last = "or");

/// Returns "did you mean 'x'?" if `found` looks like a slip of spelling, and otherwise lists the
/// known words.
std::string suggest(std::string_view found, std::span<const std::string> known);

/// Returns the shortest text that reads back as `value`, without an exponent for whole numbers.
std::string number_text(double value);

inline constexpr int usual_digits = 4;

/// Rounds a number for people to read. It takes more digits where it would otherwise show as 1 or
/// -1, which for a chance or a correlation would claim certainty.
std::string rounded_text(double value, int digits = usual_digits);

/// Returns the digits that an interval needs so that its ends do not look the same.
int digits_for_interval(double low, double high);

}  // namespace fadeout

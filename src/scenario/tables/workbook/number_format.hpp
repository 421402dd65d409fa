// A workbook stores dates and percentages as plain numbers. Only a cell's format tells them apart.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace fadeout {

class NumberFormat {
 public:
  NumberFormat() = default;

  /// Takes a code such as `0.0%` or `dd/mm/yyyy`.
  explicit NumberFormat(std::string_view code);

  /// Returns one of the formats that a workbook refers to by number alone (ECMA-376, 18.8.30).
  static NumberFormat built_in(std::size_t id);

  /// Spells a value as a cell of CSV would hold it, but with all its digits.
  [[nodiscard]] std::string text(double value, bool counts_from_1904) const;

 private:
  enum class Shows : std::uint8_t {
    number,
    percentage,    ///< 0.2 shows as 20%.
    percent_sign,  ///< 20 shows as 20%.
    date,
    month
  };

  Shows shows_ = Shows::number;
  std::uint8_t digits_ =
      0;  // A whole number is padded with zeros to so many, as codes of places are.
};

}  // namespace fadeout

// WHO's classes of cases, and the sets of them that a count can be of.
#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>

namespace fadeout {

enum class CaseClass : std::uint8_t { imported, introduced, indigenous, relapsing };

/// A number of cases for each CaseClass.
using CasesByClass = std::array<double, 4>;

class CaseClasses {
 public:
  constexpr CaseClasses() = default;
  constexpr CaseClasses(std::initializer_list<CaseClass> list) : bits_(0) {
    for (const CaseClass one : list) bits_ |= 1U << static_cast<unsigned>(one);
  }

  [[nodiscard]] bool overlaps(CaseClasses other) const { return (bits_ & other.bits_) != 0; }

  [[nodiscard]] double sum_of(const CasesByClass& cases) const {
    double sum = 0;
    for (std::size_t i = 0; i < cases.size(); ++i) sum += (bits_ >> i & 1U) != 0 ? cases[i] : 0;
    return sum;
  }

  bool operator==(const CaseClasses&) const = default;

 private:
  std::uint32_t bits_ = 0b1111;  // By default it has every class.
};

}  // namespace fadeout

// Eight doubles with the arithmetic of one, so that a formula written once can run on eight
// communities at a time. Each lane rounds exactly as a lone double does.
#pragma once

#include <array>
#include <cstddef>
#include <cstring>

namespace fadeout {

class alignas(64) LaneDoubles {
 public:
  static constexpr std::size_t lanes = 8;
  using Array = std::array<double, lanes>;

  LaneDoubles() = default;

  void load(const double* from) { std::memcpy(&values_, from, sizeof values_); }
  void store(double* to) const { std::memcpy(to, &values_, sizeof values_); }
  double operator[](std::size_t lane) const { return values_[lane]; }
  void set(std::size_t lane, double value) { values_[lane] = value; }

  /// Returns the vector whose lane i holds from[i][offset].
  static LaneDoubles gather(const std::array<const double*, lanes>& from, std::size_t offset) {
    return LaneDoubles(Vector{from[0][offset], from[1][offset], from[2][offset], from[3][offset],
                              from[4][offset], from[5][offset], from[6][offset], from[7][offset]});
  }

  /// Each lane becomes the greater of itself and the other's.
  void raise_to(const LaneDoubles& other) {
    values_ = values_ < other.values_ ? other.values_ : values_;
  }

  void operator+=(const LaneDoubles& other) { values_ += other.values_; }
  void operator-=(const LaneDoubles& other) { values_ -= other.values_; }

  friend LaneDoubles operator-(const LaneDoubles& a, const LaneDoubles& b) {
    return LaneDoubles(a.values_ - b.values_);
  }
  friend LaneDoubles operator*(const LaneDoubles& a, const LaneDoubles& b) {
    return LaneDoubles(a.values_ * b.values_);
  }
  friend LaneDoubles operator*(double a, const LaneDoubles& b) {
    return LaneDoubles(a * b.values_);
  }

 private:
  using Vector = double __attribute__((vector_size(lanes * sizeof(double))));

  explicit LaneDoubles(const Vector& values) : values_(values) {}

  Vector values_{};
};

}  // namespace fadeout

// Rows of values for many runs side by side. Each run has one column, called its lane.
#pragma once

#include <algorithm>
#include <memory>

#include "random/binomial.hpp"

namespace fadeout {

template <class T>
class LaneRows {
 public:
  void reset(std::size_t rows, std::size_t lanes) {
    stride_ = padded_lanes(lanes);
    values_.assign(rows * stride_, T{});
  }

  [[nodiscard]] std::size_t stride() const { return stride_; }
  T* operator[](std::size_t row) { return std::assume_aligned<64>(values_.data() + row * stride_); }
  const T* operator[](std::size_t row) const {
    return std::assume_aligned<64>(values_.data() + row * stride_);
  }

  /// Copies lane `from` over lane `to`, and sets lane `from` to zero.
  void move(std::size_t from, std::size_t to) {
    for (std::size_t row = 0; row < values_.size(); row += stride_) {
      values_[row + to] = values_[row + from];
      values_[row + from] = T{};
    }
  }

  /// The source must have the same rows and lanes.
  void copy_lane(const LaneRows& source, std::size_t from, std::size_t to) {
    const T* own = source.values_.data() + from;
    for (std::size_t row = 0; row < values_.size(); row += stride_) values_[row + to] = own[row];
  }

 private:
  std::size_t stride_ = 0;
  AlignedVector<T> values_;
};

/// Each lane's infectious share on the latest days, including days before day 0.
class LaneHistory {
 public:
  /// `days` must be a power of two.
  void reset(std::size_t days, std::size_t lanes) {
    mask_ = days - 1;
    shares_.reset(days, lanes);
  }

  double* on(int day) { return shares_[static_cast<std::size_t>(day) & mask_]; }
  [[nodiscard]] const double* on(int day) const {
    return shares_[static_cast<std::size_t>(day) & mask_];
  }
  void move(std::size_t from, std::size_t to) { shares_.move(from, to); }
  void copy_lane(const LaneHistory& source, std::size_t from, std::size_t to) {
    shares_.copy_lane(source.shares_, from, to);
  }

 private:
  std::size_t mask_ = 0;
  LaneRows<double> shares_;
};

/// Calls body(lane) for the first `count` lanes and their padding, as one vector loop. The body
/// must touch its own lane alone, and should capture its rows by value.
template <class Body>
void for_lanes(std::size_t count, const Body& body) {
  vectorised([&] {
    const Body own = body;
    const std::size_t padded = padded_lanes(count);
#pragma GCC ivdep
    for (std::size_t lane = 0; lane < padded; ++lane) own(lane);
  });
}

}  // namespace fadeout

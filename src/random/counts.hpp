// Exact draws of single counts from a scalar stream.
#pragma once

#include <algorithm>

#include <cstdint>

#include "random/stream.hpp"

namespace fadeout {

/// Draws the successes in `trials` independent trials. It takes no random number if the answer is
/// certain.
std::int32_t draw_binomial(Stream& stream, std::int32_t trials, double chance);

/// Draws how many marked people are among `chosen` who are taken at random from `total`.
std::int32_t draw_hypergeometric(Stream& stream, std::int32_t total, std::int32_t marked,
                                 std::int32_t chosen);

/// Adds up many calls of draw_binomial(), with the same draws. It queues the trials of the small
/// ones, so that no branch depends on their number.
class BinomialSum {
 public:
  /// Up to this many, it is fastest to draw people one by one.
  static constexpr std::int32_t few = 8;

  explicit BinomialSum(Stream& stream) : stream_(stream) {}

  void add(std::int32_t trials, double chance) {
    if (trials > few || chance <= 0 || chance >= 1) [[unlikely]] {
      total();
      total_ += draw_binomial(stream_, trials, chance);
      return;
    }
    std::fill_n(&chances_[waiting_], few, chance);
    waiting_ += static_cast<std::size_t>(trials);
    if (waiting_ + few > chances_.size()) total();
  }

  std::int64_t total();

 private:
  Stream& stream_;
  std::array<double, 256> chances_;
  std::size_t waiting_ = 0;
  std::int64_t total_ = 0;
};

}  // namespace fadeout

// Anderson's acceleration of a fixed-point iteration z -> g(z) (Walker and Ni 2011).
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace fadeout {

class Anderson {
 public:
  static constexpr std::size_t max_depth = 12;

  /// It remembers `depth` steps.
  explicit Anderson(std::size_t depth) : depth_(depth) {}

  /// Returns the next iterate, given z and its image g(z). It is the mixture of the last few images
  /// whose residual is least.
  std::span<const double> next(std::span<const double> z, std::span<const double> image);

  /// Forgets the iterates so far.
  void restart() { seen_ = 0; }

 private:
  std::size_t depth_;

  std::size_t seen_ = 0;
  std::vector<double> residuals_;  // of the last depth + 1 iterates, as a ring
  std::vector<double> images_;
  std::vector<double> scratch_;
};

}  // namespace fadeout

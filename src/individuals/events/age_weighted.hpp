// A sum over people that is weighted by their biting at their age, and stays right as they age.
#pragma once

namespace fadeout::individuals {

/// Biting at an age is 1 - gap * youth, and everyone's youth shrinks by the same factor each day.
/// So the sum is kept as its two terms.
struct AgeWeighted {
  double plain = 0;
  double young = 0;

  void add(double amount, double youth) {
    plain += amount;
    young += amount * youth;
  }

  /// Rounding cannot make it negative.
  [[nodiscard]] double value(double gap) const {
    return plain > gap * young ? plain - gap * young : 0;
  }
};

}  // namespace fadeout::individuals

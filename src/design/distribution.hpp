// Turns a number in (0, 1) into a value of an uncertain key.
#pragma once

#include <functional>
#include <string>

#include "scenario/scenario.hpp"

namespace fadeout {

class Distribution {
 public:
  /// Throws InputError if next to nothing of the distribution lies in the key's range.
  Distribution(const Factor& factor, const Slot& slot);

  /// Returns the quantile at `unit`, kept within the key's range and rounded for a whole-number
  /// key.
  double operator()(double unit) const;

  /// Returns a warning of how much the key's range cuts off the distribution. It is empty if
  /// nothing is lost, or the user set those ends.
  [[nodiscard]] const std::string& truncation() const { return truncation_; }

 private:
  template <class Law>
  void truncate(const Law& law, const Factor& factor, const Slot& slot);

  std::function<double(double)> quantile_;
  double low_;
  double high_;
  bool whole_;
  std::string truncation_;
};

}  // namespace fadeout

// Turns a number in (0, 1) into a value of an uncertain key.
#pragma once

#include <functional>
#include <string>

#include "random/laws.hpp"
#include "scenario/scenario.hpp"

namespace fadeout {

class Distribution {
 public:
  /// Throws InputError if next to nothing of the distribution lies in the key's range.
  Distribution(const UncertainKey& uncertain, const Slot& slot);

  /// Returns the quantile at `unit`, kept within the key's range and rounded for a whole-number
  /// key.
  double operator()(double unit) const;

  /// Warns if the key's range cuts something off, or if a lognormal's arguments look like plain
  /// values beside the `usual` value of the key.
  void review(const UncertainKey& uncertain, const Slot& slot, double usual,
              Remarks& remarks) const;

 private:
  [[nodiscard]] std::string range_text() const;

  void truncate(const Law& law, const UncertainKey& uncertain, const Slot& slot);

  std::function<double(double)> quantile_;
  double low_;
  double high_;
  bool whole_;
  double lost_ = 0;  // the share that the key's own range cuts off
};

}  // namespace fadeout

// Writes one run's readings by the name of their series.
#pragma once

#include "simulation/output_spec.hpp"

namespace fadeout {

/// One run's readings on one output day.
class ReadingRow {
 public:
  ReadingRow(const OutputSpec& outputs, double* first, std::size_t stride)
      : outputs_(outputs), first_(first), stride_(stride) {}

  /// Sets the value of a series. It does nothing if the study does not report that series.
  void set(const Quantity& series, double value) const {
    if (const auto channel = outputs_.channel_of(series)) first_[*channel * stride_] = value;
  }

  /// Sets an age group's value of a series by age to a ratio. The group is empty if `total` is 0.
  void set(const Quantity& series, std::size_t group, double count, double total) const {
    const auto channel = outputs_.channel_of(series);
    if (!channel) return;
    first_[(*channel + 2 * group) * stride_] = total > 0 ? count / total : 0;
    first_[(*channel + 2 * group + 1) * stride_] = total > 0 ? 0 : 1;
  }

 private:
  const OutputSpec& outputs_;
  double* first_;
  std::size_t stride_;
};

}  // namespace fadeout

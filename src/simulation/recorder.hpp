// The interface through which runs hand over their series.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace fadeout {

/// The readings of some runs on one day. Run i's value on channel c is values[c * stride + i].
struct Readings {
  std::size_t snapshot;  ///< the position of the day in OutputSpec::days
  std::span<const std::int32_t> runs;
  const double* values;
  std::size_t stride;
};

/// Receives the readings of runs. A run that has faded out for good may stop reporting. It then
/// counts as zero on every channel.
class Recorder {
 public:
  virtual ~Recorder() = default;
  virtual void record(const Readings& readings) = 0;

  /// Returns whether the two functions below are worth calling.
  [[nodiscard]] virtual bool wants_places() const { return false; }
  /// Receives each place's prevalence in one run of a region, on one output day.
  virtual void record_places(std::size_t /*snapshot*/, std::span<const double> /*prevalence*/) {}
  /// Receives each place's value in one run, for the outcome at this position in
  /// OutputSpec::by_place.
  virtual void conclude_places(std::size_t /*outcome*/, std::span<const double> /*values*/) {}
};

/// Serves a method that needs only the outcomes.
class NoRecorder final : public Recorder {
 public:
  void record(const Readings& /*readings*/) override {}
};

}  // namespace fadeout

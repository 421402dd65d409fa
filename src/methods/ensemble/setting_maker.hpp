// Gives the complete values of a study's settings. Each thread has its own.
#pragma once

#include "methods/ensemble/experiment.hpp"

namespace fadeout {

class SettingMaker {
 public:
  /// A value that takes the place of the design's.
  struct Change {
    std::size_t slot;
    double value;
  };

  SettingMaker(const Experiment& experiment, const StopSource& stop)
      : experiment_(experiment), stop_(stop) {}

  /// Returns the values of one sample at one point, with its factors. It calibrates the setting
  /// unless the process knows them. All values are valid until the next call.
  Values at(std::size_t point, std::size_t sample, std::optional<Change> change = {});

  /// Returns the values without transmission, which spares the calibration.
  Values uncalibrated(std::size_t point, std::size_t sample);

  /// Returns the values from which a setting is calibrated, and their fingerprint.
  Values reference(std::size_t point, std::size_t sample, std::optional<Change> change = {});
  std::uint64_t calibration_of(std::size_t point, std::size_t sample) {
    return experiment_.fingerprints.of_calibration(reference(point, sample));
  }

  Calibrator& calibrator();

  /// Returns the calibration that at() last used.
  [[nodiscard]] const Calibration& latest() const { return latest_; }

 private:
  Calibration latest_;
  const Experiment& experiment_;
  const StopSource& stop_;
  std::optional<Calibrator> calibrator_;
  std::vector<double> values_;
  std::vector<double> reference_;
};

}  // namespace fadeout

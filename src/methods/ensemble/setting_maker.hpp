// Gives the complete values of a study's settings. Each thread has its own.
#pragma once

#include "methods/ensemble/experiment.hpp"

namespace fadeout {

class SettingMaker {
 public:
  SettingMaker(const Experiment& experiment, const StopSource& stop)
      : experiment_(experiment), calibrator_(experiment.scenario, experiment.factors, stop) {}

  /// Returns the values of one sample at one point, calibrated. They are valid until the next call.
  Values at(std::size_t point, std::size_t sample) {
    return at(point, sample, [](std::vector<double>&) {});
  }

  /// The same, but calls change(values) before it calibrates.
  template <class Change>
  Values at(std::size_t point, std::size_t sample, const Change& change) {
    const Design& design = experiment_.design;
    design.fill(point, sample, values_);
    change(values_);
    try {
      calibrator_.apply(design.layout().strategy_of(point), values_);
    } catch (const InputError& error) {
      throw InputError(error.what() + design.location(point, sample));
    }
    return values_;
  }

  /// Returns the values without transmission, which spares the calibration.
  Values uncalibrated(std::size_t point, std::size_t sample) {
    experiment_.design.fill(point, sample, values_);
    values_[experiment_.scenario.transmission.first_slot] = 0;
    return values_;
  }

 private:
  const Experiment& experiment_;
  Calibrator calibrator_;
  std::vector<double> values_;
};

}  // namespace fadeout

#include "methods/ensemble/setting_maker.hpp"

namespace fadeout {

Values SettingMaker::reference(std::size_t point, std::size_t sample,
                               std::optional<Change> change) {
  experiment_.design.fill(point, sample, values_);
  if (change) values_[change->slot] = change->value;
  if (!experiment_.scenario.calibrates()) return values_;
  experiment_.find_reference(point, sample, values_, reference_,
                             change ? std::optional(change->slot) : std::nullopt);
  return reference_;
}

Values SettingMaker::at(std::size_t point, std::size_t sample, std::optional<Change> change) {
  const Values basis = reference(point, sample, change);
  if (!experiment_.scenario.calibrates()) return values_;
  try {
    latest_ = experiment_.factors.get(experiment_.fingerprints.of_calibration(basis),
                                      [&] { return calibrator().calibrate(basis); });
    apply_factors(experiment_.scenario, latest_.factors, values_);
  } catch (const InputError& error) {
    throw InputError(error.what() + experiment_.design.location(point, sample));
  }
  return values_;
}

Values SettingMaker::uncalibrated(std::size_t point, std::size_t sample) {
  experiment_.design.fill(point, sample, values_);
  values_[experiment_.scenario.transmission.first_slot] = 0;
  return values_;
}

Calibrator& SettingMaker::calibrator() {
  if (!calibrator_) calibrator_.emplace(experiment_.scenario, stop_);
  return *calibrator_;
}

}  // namespace fadeout

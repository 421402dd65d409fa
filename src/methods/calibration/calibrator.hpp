// Calibration scales transmission by one factor, until a setting has the prevalence of [calibrate].
// The factor follows from the setting's values alone, so any thread of any rank finds the same.
#pragma once

#include "methods/calibration/by_simulation.hpp"
#include "methods/calibration/factor_cache.hpp"
#include "methods/calibration/predictor.hpp"

namespace fadeout {

/// Puts the factors into the values of a setting.
void apply_factors(const Scenario& scenario, std::span<const double> factors,
                   std::span<double> values);

/// Adds the region's factor to those of its places, and gives the fit the length that all have.
Calibration completed(const Scenario& scenario, Values values, Calibration found);

/// Each thread has its own.
class Calibrator {
 public:
  Calibrator(const Scenario& scenario, const StopSource& stop)
      : scenario_(scenario), stop_(stop), predictor_(scenario, stop) {}

  /// A prevalence that cannot be reached is an InputError.
  Calibration calibrate(Values values);

 private:
  double find(Values values);
  std::vector<double> find_by_place(Values values);
  void check_place(Values values, std::size_t place, double factor, double prevalence) const;

  const Scenario& scenario_;
  const StopSource& stop_;
  CalibrationPredictor predictor_;
};

}  // namespace fadeout

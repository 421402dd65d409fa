// Calibration scales transmission by one factor, until a setting has the prevalence of [calibrate].
// The factor follows from the setting's values alone, so any thread of any rank finds the same.
#pragma once

#include <map>
#include <mutex>

#include "methods/calibration/by_simulation.hpp"
#include "methods/calibration/predictor.hpp"

namespace fadeout {

/// The factors that a process has found, by the values that decide them. Its threads share it.
class FactorCache {
 public:
  using Key = std::vector<std::uint64_t>;

  /// The factor of the whole region, and then that of each place if they differ.
  using Factors = std::vector<double>;

  [[nodiscard]] std::optional<Factors> find(const Key& key) const;
  void store(Key key, const Factors& factors);

 private:
  mutable std::mutex mutex_;
  std::map<Key, Factors> factors_;
};

/// Each thread has its own.
class Calibrator {
 public:
  Calibrator(const Scenario& scenario, FactorCache& cache, const StopSource& stop)
      : scenario_(scenario), cache_(cache), stop_(stop), predictor_(scenario, stop) {}

  /// Puts the factor into the values of a setting under one of the strategies. It is the factor
  /// that the first strategy needs, so that calibration never undoes what another strategy does. A
  /// prevalence that cannot be reached is an InputError. Without [calibrate] nothing happens.
  void apply(std::size_t strategy, std::vector<double>& values);

 private:
  [[nodiscard]] std::vector<double> under_first_strategy(std::size_t strategy, Values values) const;
  [[nodiscard]] FactorCache::Key key_of(Values values) const;
  double find(Values values);
  FactorCache::Factors find_by_place(Values values);
  void check_place(Values values, std::size_t place, double factor, double prevalence) const;

  const Scenario& scenario_;
  FactorCache& cache_;
  const StopSource& stop_;
  CalibrationPredictor predictor_;
};

}  // namespace fadeout

// Gives the prevalence that [calibrate] matches, for any factor on transmission.
#pragma once

#include <memory>

#include "methods/calibration/observed.hpp"
#include "parallel/stop_source.hpp"
#include "simulation/system.hpp"

namespace fadeout {

class CalibrationPredictor {
 public:
  CalibrationPredictor(const Scenario& scenario, const StopSource& stop);
  ~CalibrationPredictor();

  /// Chooses the setting to predict. Throws InputError if it is invalid even without transmission.
  void choose(Values values);

  [[nodiscard]] const Observed& observed() const { return observed_.value(); }

  /// Returns whether predictions are means of simulated runs, and so a little noisy.
  [[nodiscard]] bool is_simulated() const { return replicates_ > 1; }

  /// Throws InputError if the factor would raise a probability above 1.
  double prevalence(double factor);
  /// The same for each place of a region, with a factor for each. An equilibrium is found
  /// within `precision`, and assumes the `targets`, as EquilibriumSearch describes.
  std::vector<double> prevalence_by_place(std::span<const double> factors,
                                          std::span<const double> targets, double precision);

  /// Returns the model's value for each target, which must have days.
  std::vector<double> fitted(std::span<const double> factors);

 private:
  struct Reduced;

  std::vector<double> predict();
  /// Returns the model cut down to what is observed, with the given kernel.
  Reduced& reduced(Kernel kernel);

  const Scenario& scenario_;
  const StopSource& stop_;
  std::vector<double> values_;
  std::optional<Observed> observed_;
  std::array<std::unique_ptr<Reduced>, 3> by_kernel_;
  Reduced* chosen_ = nullptr;
  std::size_t replicates_ = 1;
  bool has_last_equilibrium_ = false;  // whether one of the chosen setting was found before
};

}  // namespace fadeout

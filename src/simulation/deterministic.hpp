// What a model can work out without chance, for calibration and fitting. The System of a model with
// Capability::deterministic_kernel also implements these classes, on every kernel. A method asks
// for that capability, and may then cast the System to them.
#pragma once

#include <span>
#include <vector>

#include "scenario/scenario.hpp"
#include "scenario/tables/observations.hpp"
#include "simulation/counting.hpp"

namespace fadeout {

/// How to look for the equilibrium of a region.
struct EquilibriumSearch {
  double tolerance = 1e-8;  ///< relative
  /// By place, or empty. Where one is set, the residents infect mosquitoes as if they had this
  /// prevalence. If they then do have it, that is the true equilibrium; and on the way there,
  /// calibration never meets the threshold of transmission, near which a search is slow.
  std::span<const double> assumed;
  bool is_near_last = false;  ///< whether to begin where the last search, of the same places, ended
};

class EquilibriumFinder {
 public:
  virtual ~EquilibriumFinder() = default;

  /// Returns a large community's mean prevalence over the cycle of its equilibrium, in the first
  /// age group if any is reported. The scenario must start from its equilibrium. The model applies
  /// `transmission_factor` to its keys of transmission.
  virtual double equilibrium_prevalence(Values values) = 0;

  /// Returns the same for each place. One community is one place.
  virtual std::vector<double> equilibrium_by_place(Values values,
                                                   const EquilibriumSearch& /*search*/) {
    return {equilibrium_prevalence(values)};
  }
};

/// Predicts field data for the setting that was last prepared. Only one community has this, as only
/// one community can be fitted.
class CasePredictor {
 public:
  virtual ~CasePredictor() = default;

  /// Returns the true cases that the model expects in each count's days, given the earlier counts.
  virtual std::vector<double> expected_cases(std::span<const CaseCount> counts,
                                             const Counting& counting) = 0;

  /// Returns, for each day from 1 to the last, the chance that an untreated infant who has never
  /// been positive turns positive on it.
  virtual std::vector<double> conversion_chances() = 0;

  /// Returns the days from a case to the first case that it can cause.
  [[nodiscard]] virtual int incubation_interval() const = 0;
};

}  // namespace fadeout

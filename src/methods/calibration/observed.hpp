// The prevalences that [calibrate] matches, and how runs are read for them.
#pragma once

#include <optional>
#include <vector>

#include "methods/mean_observer.hpp"
#include "scenario/targets.hpp"

namespace fadeout {

/// Calibration gives every factor the streams of this sample, which no run of a study has.
inline constexpr std::uint64_t calibration_sample = ~std::uint64_t{0};

/// Puts the factor of each site into its slot.
void set_factors(const Scenario& scenario, std::span<const double> factors,
                 std::span<double> values);

/// Throws InputError with the message "file:line: calibrate.prevalence = `wanted`: `why`", or its
/// like for a table of surveys.
[[noreturn]] void reject_target(const Scenario& scenario, Values values, std::size_t site,
                                double wanted, std::string_view why);

/// The targets of one setting. A site is the whole community or region, or each place if the
/// scenario calibrates each.
class Observed {
 public:
  /// The mean of a year is read on days that are about `spacing` apart.
  Observed(const Scenario& scenario, Values values, int spacing);

  /// Returns whether the runs have the scenario's start and interventions. If not, the target is
  /// the mean of a year at equilibrium.
  [[nodiscard]] bool is_dated() const { return is_dated_; }
  [[nodiscard]] bool is_by_place() const { return is_by_place_; }
  [[nodiscard]] const std::vector<int>& days() const { return days_; }
  [[nodiscard]] const std::vector<AgeGroup>& ages() const { return ages_; }
  [[nodiscard]] std::span<const Target> targets() const { return targets_; }

  /// Returns each site's weighted mean of its targets. It is unset for a place without any.
  [[nodiscard]] const std::vector<double>& wanted() const { return wanted_; }

  /// Returns the same means of the model's value for each target. A value may be unset, and so
  /// may the mean if all of a site's are.
  [[nodiscard]] std::vector<double> found(std::span<const double> values) const;

  /// Moves the model's values to where a slightly different factor would put them, at which each
  /// site has what it wants.
  [[nodiscard]] std::vector<double> levelled(std::vector<double> values) const;

  /// Returns the model's value for each target, from runs of a prepared system. Its outputs must
  /// begin with the observed days, and have the observed ages.
  [[nodiscard]] std::vector<double> simulate(System& system, const OutputSpec& outputs,
                                             const StreamKey& key, std::size_t runs,
                                             const std::atomic<bool>& stop) const {
    return mean_prevalences(system, outputs, readings_, targets_.size(), key, runs, stop);
  }

  /// Returns whether the runs of the other are read in the same way.
  [[nodiscard]] bool is_read_like(const Observed& other) const {
    return is_dated_ == other.is_dated_ && days_ == other.days_ && ages_ == other.ages_;
  }

 private:
  void read_single_targets(const Scenario& scenario, Values values);
  void choose_days(int spacing);
  void check(const Scenario& scenario) const;

  bool is_dated_ = true;
  bool is_by_place_;
  std::vector<Target> targets_;
  std::vector<double> wanted_;
  std::vector<int> days_;
  std::vector<AgeGroup> ages_;
  ReadingsByDay readings_;  // by position among the days
};

}  // namespace fadeout

// The surveys that [calibrate] matches, if it has a table of them.
#pragma once

#include "scenario/scenario.hpp"

namespace fadeout {

/// A prevalence on one day, or its mean over a year.
struct Target {
  int first_day;
  int last_day;
  std::optional<AgeGroup> ages;
  double examined;  ///< It may be unset.
  double prevalence;
  std::size_t place = 0;  ///< It is 0 unless each place has surveys of its own.

  [[nodiscard]] double weight() const { return is_set(examined) ? examined : 1; }
  bool operator==(const Target&) const = default;
};

/// Returns those of a setting's district, or of all places in turn.
std::vector<Target> targets_in(const Scenario& scenario, Values values);

/// Returns the most that any setting has, which is 0 without a table.
std::size_t most_targets(const Scenario& scenario);

/// Returns the last day that the calibration of a setting looks at, which is unset for a target
/// without a day.
double last_target_day(const Scenario& scenario, Values values);

/// How well one level of transmission fits the surveys of one site.
struct SiteFit {
  std::size_t place;
  double miss;   ///< the root of the weighted mean square of model less observed
  bool is_poor;  ///< whether that is far more than the surveys' sampling errors explain
};

/// Returns the name of the district and the place that some surveys are of, as far as it has any.
std::string site_in_words(const Scenario& scenario, std::size_t district, std::size_t place);

/// `fitted` has the model's value for each target.
std::vector<SiteFit> assess_fit(std::span<const Target> targets, std::span<const double> fitted);

}  // namespace fadeout

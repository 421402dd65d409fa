// Mortality under each policy of a result file. Each run's fall in prevalence, 1 - P'/P, serves as
// both of Cohen's coefficients s_F and s_B.
#pragma once

#include "field/mortality.hpp"
#include "results/stored_study.hpp"
#include "scenario/scenario.hpp"
#include "stats/interval.hpp"

namespace fadeout {

/// A figure's mean over the runs with its interval, and the range that holds 95% of single runs.
struct Spread {
  Interval mean;
  double low = unset;
  double high = unset;
};

struct Impact {
  Spread success;
  std::vector<Spread> death_rates;  ///< by age band, then for everyone if populations are given
};

/// Returns the death rate of all ages together, or NaN if the bands have no populations.
double crude_death_rate(std::span<const AgeBand> bands, const Success& success);

class ImpactReader {
 public:
  /// `cures` gives the coefficients that the runs do not. P is `baseline`, or if that is unset the
  /// run's own prevalence on day 0 before any intervention. P' is its prevalence on the last day.
  ImpactReader(const StoredStudy& study, std::span<const AgeBand> bands, const Success& cures,
               double baseline);

  [[nodiscard]] Impact at(std::size_t point) const;

  /// Returns whether P and P' fall in different seasons, at these values of the scenario.
  [[nodiscard]] bool mixes_seasons(Values values) const;

 private:
  [[nodiscard]] std::vector<double> successes(std::size_t point) const;

  const StoredStudy& study_;
  const ResultSource& file_;
  const Scenario& scenario_;
  std::span<const AgeBand> bands_;
  Success cures_;
  double baseline_;
  std::vector<std::vector<double>> draws_;  // by uncertain key
};

}  // namespace fadeout

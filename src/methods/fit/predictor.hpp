// What a model says of the observations, at given values. Each thread has its own.
#pragma once

#include <memory>

#include "scenario/observations.hpp"

namespace fadeout {

class Predictor {
 public:
  /// Runs `scenario` with its own kernel; a stochastic one is averaged over its replicates.
  Predictor(const Scenario& scenario, const Observations& observations);
  Predictor(Predictor&&) noexcept;
  ~Predictor();

  /// Each survey's prevalence. Throws InputError if the values make no sense together.
  std::vector<double> prevalences(Values values);

  /// Each count's expected cases, given the counts before it.
  std::vector<double> expected_cases(Values values, std::span<const CaseCount> counts);

  /// For each replicate, the counts of one simulated outbreak.
  std::vector<std::vector<CaseCount>> outbreaks(Values values);

  /// At the latest values.
  [[nodiscard]] int incubation_interval() const;

 private:
  struct Site;

  const Observations& observations_;
  std::vector<std::unique_ptr<Site>> sites_;
};

}  // namespace fadeout

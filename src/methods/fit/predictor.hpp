// Predicts the observations from given values of the keys. Each thread has its own predictor.
#pragma once

#include <atomic>
#include <memory>

#include "scenario/tables/observations.hpp"
#include "simulation/counting.hpp"

namespace fadeout {

class Predictor {
 public:
  /// Runs `scenario` with its own kernel; a stochastic one is averaged over its replicates.
  Predictor(const Scenario& scenario, const Observations& observations,
            const std::atomic<bool>& stop);
  Predictor(Predictor&&) noexcept;
  ~Predictor();

  /// Returns each survey's share of positives. Throws InputError if the values make no sense
  /// together.
  std::vector<double> shares(Values values);

  /// Returns what each count is expected to be, given the counts before it.
  std::vector<double> expected_counts(Values values, std::span<const CaseCount> counts);

  /// Returns the counts of one simulated outbreak for each replicate.
  std::vector<std::vector<CaseCount>> outbreaks(Values values);

  /// These two describe the latest values.
  [[nodiscard]] int incubation_interval() const;
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  struct Site;

  void prepare(Site& site, Values values);
  std::vector<double> conversions(Values values);

  const Observations& observations_;
  const std::atomic<bool>& stop_;
  std::vector<std::string> warnings_;
  std::vector<std::unique_ptr<Site>> sites_;
};

}  // namespace fadeout

// One design point through a kernel, with no driver and no file.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "simulation/system.hpp"

namespace fadeout::test {

using Overrides = std::vector<std::string>;

Scenario scenario_of(const std::string& text, const Overrides& overrides = {});

struct Outcome {
  std::int32_t fadeout_day;
  double final_prevalence;
  double peak_prevalence;
  double new_cases;
  ProgrammeOutcomes programme{};
};

struct SimulatedRuns {
  OutputSpec outputs;
  std::vector<Outcome> outcomes;
  std::vector<Fact> facts;
  std::vector<double> sums;     ///< by day, then channel
  std::vector<double> squares;  ///< likewise
  std::vector<double> bins;     ///< the runs that still report, by day and then by prevalence

  /// In a region: the sums of each place's prevalence by day, and of its outcomes in the order of
  /// `place_outcomes`.
  std::map<std::size_t, std::vector<double>> place_prevalence;
  std::map<std::size_t, std::vector<double>> place_outcomes;

  [[nodiscard]] double prevalence_in(std::size_t place, int day) const;
  [[nodiscard]] double mean_in(std::size_t place, const Quantity& outcome) const;

  [[nodiscard]] double runs() const { return static_cast<double>(outcomes.size()); }
  [[nodiscard]] double mean(int day, std::size_t channel = OutputSpec::prevalence) const;
  /// The standard error of that mean.
  [[nodiscard]] double error(int day, std::size_t channel = OutputSpec::prevalence) const;
  [[nodiscard]] double faded_by(int day) const;
  /// The mean of one of a programme's outcomes, and its standard error.
  [[nodiscard]] std::pair<double, double> mean_and_error(double ProgrammeOutcomes::*outcome) const;
  /// The share of runs whose prevalence on a day rounds to `bin` / `last_bin`.
  [[nodiscard]] double share_in_bin(int day, std::size_t bin) const;
  static constexpr std::size_t last_bin = 60;
  /// The least and the greatest mean over some days.
  [[nodiscard]] std::pair<double, double> range(int first, int last,
                                                std::size_t channel = OutputSpec::prevalence) const;
};

/// Records every day.
SimulatedRuns simulate(const std::string& text, Overrides overrides = {});

/// The same with the plain day-by-day kernel in place of the event kernel.
SimulatedRuns simulate_plainly(const std::string& text, Overrides overrides = {});

/// One replicate, on a simulator that has run no other.
Outcome simulate_one(const std::string& text, std::uint64_t replicate);

}  // namespace fadeout::test

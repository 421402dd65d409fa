// One design point through a kernel, with no driver and no file.
#pragma once

#include <string>
#include <vector>

#include "model/model.hpp"

namespace fadeout::test {

using Overrides = std::vector<std::string>;

Scenario scenario_of(const std::string& text, const Overrides& overrides = {});

struct Ensemble {
  Readout readout;
  std::vector<Outcome> outcomes;
  std::vector<Fact> facts;
  std::vector<double> sums;     ///< by day, then channel
  std::vector<double> squares;  ///< likewise

  [[nodiscard]] double runs() const { return static_cast<double>(outcomes.size()); }
  [[nodiscard]] double mean(int day, std::size_t channel = Readout::prevalence) const;
  /// The standard error of that mean.
  [[nodiscard]] double error(int day, std::size_t channel = Readout::prevalence) const;
  [[nodiscard]] double faded_by(int day) const;
  /// The least and the greatest mean over some days.
  [[nodiscard]] std::pair<double, double> range(int first, int last,
                                                std::size_t channel = Readout::prevalence) const;
};

/// Records every day.
Ensemble simulate(const std::string& text, Overrides overrides = {});

}  // namespace fadeout::test

// A result together with the scenario that it came from.
#pragma once

#include <filesystem>
#include <memory>

#include "results/source.hpp"
#include "simulation/output_spec.hpp"
#include "stats/interval.hpp"

namespace fadeout {

class StoredStudy {
  std::shared_ptr<const ResultSource> source_;

 public:
  explicit StoredStudy(std::shared_ptr<const ResultSource> source);
  explicit StoredStudy(const std::filesystem::path& path);

  const ResultSource& file;
  const Scenario scenario;  ///< It has the revision that the results were computed with.
  const OutputSpec outputs;
  const std::size_t points;
  const std::size_t samples;
  const std::vector<std::string> outcome_names;

  [[nodiscard]] bool is_stochastic() const { return scenario.kernel != Kernel::deterministic; }

  /// Returns the declaration of one of `outcome_names`. An outcome that only a later release knows
  /// gets a default declaration.
  [[nodiscard]] Quantity outcome(std::size_t index) const;

  /// Returns the warnings that the input drew when the study was run.
  [[nodiscard]] std::vector<std::string> warnings() const;

  [[nodiscard]] std::vector<std::string> grid_keys() const;
  [[nodiscard]] std::vector<std::string> uncertain_keys() const;

  /// Reads a figure for each point, with the data sets `_low` and `_high`.
  [[nodiscard]] std::vector<Interval> intervals(const std::string& name) const;

  /// Returns the scenario's values at a point, with those of the first sample.
  [[nodiscard]] std::vector<double> values_at(std::size_t point) const;
};

}  // namespace fadeout

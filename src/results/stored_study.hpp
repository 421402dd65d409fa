// A result together with the scenario that it came from.
#pragma once

#include <filesystem>
#include <memory>

#include "design/points.hpp"
#include "results/source.hpp"
#include "simulation/output_spec.hpp"
#include "stats/interval.hpp"

namespace fadeout {

/// Reads the scenario that a file stores, with the revision that it was computed with.
Scenario scenario_in(const ResultSource& file, bool with_links = true);

/// Reads the first `count` values of a data set, with its `_low` and `_high`.
std::vector<Interval> intervals_in(const ResultSource& file, const std::string& name,
                                   std::size_t count);

class StoredStudy {
  std::shared_ptr<const ResultSource> source_;

 public:
  explicit StoredStudy(std::shared_ptr<const ResultSource> source);
  explicit StoredStudy(const std::filesystem::path& path);

  const ResultSource& file;
  /// It has the revision that the results were computed with, and none of the links between places.
  const Scenario scenario;
  const OutputSpec outputs;
  const Points layout;
  const std::size_t points;
  const std::size_t samples;
  const std::vector<std::string> outcome_names;

  [[nodiscard]] bool is_stochastic() const { return scenario.kernel != Kernel::deterministic; }

  /// Returns the declaration of one of `outcome_names`. An outcome that only a later release knows
  /// gets a default declaration.
  [[nodiscard]] Quantity outcome(std::size_t index) const;

  /// Returns the warnings that the input drew when the study was run.
  [[nodiscard]] std::vector<std::string> warnings() const;

  /// Returns the position of an outcome, or nothing if the study does not define it.
  [[nodiscard]] std::optional<std::size_t> defined_outcome(std::string_view name) const;
  [[nodiscard]] std::vector<std::string> uncertain_keys() const;

  /// Returns the keys and the groups of keys that have sensitivity indices.
  [[nodiscard]] std::vector<std::string> factors() const { return file.texts("factor"); }

  /// Reads a figure for each point, with the data sets `_low` and `_high`.
  [[nodiscard]] std::vector<Interval> intervals(const std::string& name) const;

  /// Returns an outcome's mean at each point. A probability comes with its interval.
  [[nodiscard]] std::vector<Interval> estimates(std::size_t outcome) const;

  /// Returns the scenario's values at a point, with those of the first sample.
  [[nodiscard]] std::vector<double> values_at(std::size_t point) const;
};

}  // namespace fadeout

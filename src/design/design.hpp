// The values that a study runs at: every point is combined with every sample of the
// uncertain keys.
#pragma once

#include <string>
#include <vector>

#include "design/factors.hpp"
#include "design/points.hpp"
#include "design/unit_cube.hpp"
#include "scenario/scenario.hpp"

namespace fadeout {

class Design {
 public:
  /// Draws the samples. The scenario must outlive the design.
  explicit Design(const Scenario& scenario);

  [[nodiscard]] std::size_t points() const { return points_.size(); }
  [[nodiscard]] const Points& layout() const { return points_; }
  [[nodiscard]] std::size_t samples() const { return samples_; }

  /// Returns one column per uncertain key. A Sobol block's rows are A, B, then A with each factor
  /// in turn taken from B.
  [[nodiscard]] const Columns& draws() const { return draws_; }

  /// Returns the factors that have sensitivity indices.
  [[nodiscard]] const std::vector<Factor>& factors() const { return factors_; }

  /// Returns Morris's design in the unit cube, with a column for each factor. It is empty for the
  /// other methods.
  [[nodiscard]] const Columns& trajectories() const { return trajectories_; }

  /// Sets `values` to the scenario's, with those of a point and a sample in their slots.
  void fill(std::size_t point, std::size_t sample, std::vector<double>& values) const;

  /// Returns a slot's value at a point, for each sample.
  [[nodiscard]] std::vector<double> by_sample(std::size_t point, std::size_t slot) const;

  /// Returns a text such as "grid point 3 (mda.coverage = 0.7)". It is empty if the study has one
  /// point and one sample.
  [[nodiscard]] std::string label(std::size_t point, std::size_t sample) const;

  /// Returns the label as a line to append to an error or a warning. It is empty if the label is.
  [[nodiscard]] std::string location(std::size_t point, std::size_t sample) const {
    const std::string text = label(point, sample);
    return text.empty() ? text : "\n  at " + text;
  }

  /// Adds any warnings about the distributions.
  void review(Remarks& remarks) const;

 private:
  void draw();

  const Scenario& scenario_;
  Points points_;
  std::vector<Factor> factors_;
  std::size_t samples_ = 1;

  Columns draws_;
  Columns trajectories_;
};

/// Returns where each sample lies in the unit cube, with one column per uncertain key. The sampling
/// must not be `table`.
Columns unit_samples(const Scenario& scenario);

}  // namespace fadeout

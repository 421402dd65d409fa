// A scenario's [solve], checked and made ready to run. It is the same on every rank.
#pragma once

#include "methods/ensemble/preflight.hpp"
#include "methods/solve/question.hpp"

namespace fadeout {

class SolveProblem {
 public:
  /// Throws InputError if the scenario has no [solve], or one that cannot be answered.
  explicit SolveProblem(Scenario source);

  const Scenario scenario;
  /// The study at both bounds: the scenario with the solved key as the last of its grid. Its points
  /// 2p and 2p + 1 are the scenario's point p.
  const Experiment at_bounds;
  const std::size_t outcome;

  [[nodiscard]] const SolveRequest& request() const { return scenario.solve.value(); }
  [[nodiscard]] std::size_t points() const { return at_bounds.design.points() / 2; }

  /// Returns whether a point's strategy sets the key, which leaves nothing to solve for.
  [[nodiscard]] bool is_fixed(std::size_t point) const;

  /// Returns the outcome if it is a gain over the first strategy, and otherwise null.
  [[nodiscard]] const Gain* gain() const;

  /// Returns the points of `at_bounds` that a point's outcome needs: its own, and for a gain that
  /// of the first strategy.
  [[nodiscard]] std::vector<std::size_t> arms_of(std::size_t point) const;

  /// Returns the days that those have in common at every value. Its share is 0 if they are too few
  /// to be worth sharing.
  [[nodiscard]] SharedPast shared_past(std::size_t point) const;

  [[nodiscard]] solving::Question question() const;
};

}  // namespace fadeout

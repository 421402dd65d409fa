// The points of a study: every row of [points] with every strategy and every point of the grid. The
// grid's last key varies fastest.
#pragma once

#include <string>
#include <vector>

#include "scenario/scenario.hpp"

namespace fadeout {

class Points {
 public:
  /// The scenario must outlive this. Throws InputError if there are too many points.
  explicit Points(const Scenario& scenario);

  [[nodiscard]] std::size_t size() const { return rows_ * strategies_ * grid_size_; }
  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t strategies() const { return strategies_; }
  [[nodiscard]] std::size_t grid_size() const { return grid_size_; }

  [[nodiscard]] std::size_t row_of(std::size_t point) const {
    return point / (strategies_ * grid_size_);
  }
  [[nodiscard]] std::size_t strategy_of(std::size_t point) const {
    return point / grid_size_ % strategies_;
  }

  /// Returns the point with the same row and grid values, under another strategy.
  [[nodiscard]] std::size_t under(std::size_t strategy, std::size_t point) const {
    return (row_of(point) * strategies_ + strategy) * grid_size_ + point % grid_size_;
  }

  /// Returns the point that another is compared with: the same under the first strategy, or the
  /// first point if there are no strategies.
  [[nodiscard]] std::size_t reference_of(std::size_t point) const {
    return strategies_ > 1 ? under(0, point) : 0;
  }

  /// Returns the slots that the table of points, the strategies and the grid set, in that order.
  [[nodiscard]] const std::vector<std::size_t>& slots() const { return slots_; }

  /// Returns a slot's value at a point, or the scenario's own if the point does not set it.
  [[nodiscard]] double value(std::size_t point, std::size_t slot) const;

  /// The same, with the key's default if it has no value there.
  [[nodiscard]] double value_or_default(std::size_t point, std::size_t slot) const {
    const double own = value(point, slot);
    return is_set(own) ? own : scenario_.slots[slot].parameter->fallback;
  }

  /// Puts a point's values into their slots.
  void apply(std::size_t point, std::vector<double>& values) const;

  /// Switches off the interventions that a point's strategy does, whatever else has set their keys.
  /// It comes last when the values of a setting are put together.
  void switch_off(std::size_t point, std::vector<double>& values) const;

  /// Returns whether a strategy switches off an intervention that a place gives a value of its own.
  [[nodiscard]] bool overrules_a_place() const { return overrules_a_place_; }

  /// Returns a text such as "Kano, strategy 'nets', grid point 3 (mda.coverage = 0.7)". It is empty
  /// if the scenario has no points, strategies or grid.
  [[nodiscard]] std::string label(std::size_t point) const;

 private:
  void find_zeros(const Strategy& strategy);
  [[nodiscard]] double grid_value(std::size_t point, std::size_t axis) const;

  const Scenario& scenario_;
  std::size_t rows_;
  std::size_t strategies_;
  std::size_t grid_size_ = 1;
  std::vector<std::size_t> strides_;
  std::vector<std::size_t> slots_;
  std::vector<std::vector<std::size_t>> zeros_;  // by strategy, the slots that switch_off() sets
  bool overrules_a_place_ = false;
};

}  // namespace fadeout

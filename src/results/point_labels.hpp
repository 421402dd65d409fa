// The columns that say which point a row of a table is about: its names, and the keys that it sets.
#pragma once

#include "design/points.hpp"
#include "results/table.hpp"

namespace fadeout {

/// Returns a key's value at a point.
inline Cell key_cell(const Scenario& scenario, const Points& points, std::size_t point,
                     std::size_t slot) {
  const double value = points.value_or_default(point, slot);
  return scenario.names_product(slot) ? Cell(scenario.value_text(slot, value)) : Cell(value);
}

class PointLabels {
 public:
  /// The scenario must outlive this. The key in slot `left_out` gets no column.
  explicit PointLabels(const Scenario& scenario, std::optional<std::size_t> left_out = {})
      : scenario_(scenario), points_(scenario) {
    if (!scenario.districts.names.empty()) columns_.emplace_back("point_name", "name");
    if (!scenario.strategies.empty()) columns_.emplace_back("strategy");
    names_ = columns_.size();
    for (const std::size_t slot : points_.slots()) {
      if (slot == left_out) continue;
      slots_.push_back(slot);
      // For people, a name stands for the keys of its row or its strategy.
      const bool is_of_grid = std::ranges::count(scenario.grid, slot, &Axis::slot) > 0;
      columns_.emplace_back(scenario.slots[slot].key, is_of_grid ? "" : "-");
    }
  }

  [[nodiscard]] const std::vector<Column>& columns() const { return columns_; }

  [[nodiscard]] Cell cell(std::size_t point, std::size_t column) const {
    if (column >= names_) return key_cell(scenario_, points_, point, slots_[column - names_]);
    if (column == 0 && !scenario_.districts.names.empty())
      return scenario_.districts.names[points_.row_of(point)];
    return scenario_.strategies[points_.strategy_of(point)].name;
  }

  void append(std::size_t point, std::vector<Cell>& row) const {
    for (std::size_t column = 0; column < columns_.size(); ++column)
      row.push_back(cell(point, column));
  }

 private:
  const Scenario& scenario_;
  Points points_;
  std::vector<Column> columns_;
  std::vector<std::size_t> slots_;
  std::size_t names_ = 0;  // how many of the columns hold names
};

}  // namespace fadeout

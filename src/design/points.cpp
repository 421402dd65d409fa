#include "design/points.hpp"

#include <algorithm>

namespace fadeout {

Points::Points(const Scenario& scenario)
    : scenario_(scenario),
      rows_(std::max<std::size_t>(scenario.districts.names.size(), 1)),
      strategies_(std::max<std::size_t>(scenario.strategies.size(), 1)),
      strides_(scenario.grid.size()) {
  for (std::size_t axis = strides_.size(); axis-- > 0;) {
    strides_[axis] = grid_size_;
    grid_size_ *= scenario.grid[axis].values.size();
  }
  if (static_cast<double>(rows_ * strategies_) * static_cast<double>(grid_size_) > max_points) {
    reject(
        {scenario.source},
        "{} rows of [points] times {} strategies times {} grid points is more than the limit, {}",
        rows_, strategies_, grid_size_, number_text(max_points));
  }
  const auto add = [&](std::size_t slot) {
    if (std::ranges::count(slots_, slot) == 0) slots_.push_back(slot);
  };
  for (const Axis& column : scenario.districts.columns) add(column.slot);
  for (const Strategy& strategy : scenario.strategies) {
    for (const auto& [slot, value] : strategy.values) add(slot);
  }
  for (const Axis& axis : scenario.grid) add(axis.slot);
}

double Points::grid_value(std::size_t point, std::size_t axis) const {
  const std::vector<double>& values = scenario_.grid[axis].values;
  return values[point / strides_[axis] % values.size()];
}

double Points::value(std::size_t point, std::size_t slot) const {
  if (!scenario_.strategies.empty()) {
    const std::map<std::size_t, double>& own = scenario_.strategies[strategy_of(point)].values;
    if (const auto found = own.find(slot); found != own.end()) return found->second;
  }
  for (const Axis& column : scenario_.districts.columns) {
    if (column.slot == slot) return column.values[row_of(point)];
  }
  for (std::size_t axis = 0; axis < strides_.size(); ++axis) {
    if (scenario_.grid[axis].slot == slot) return grid_value(point, axis);
  }
  return scenario_.values[slot];
}

void Points::apply(std::size_t point, std::vector<double>& values) const {
  for (const std::size_t slot : slots_) values[slot] = value(point, slot);
}

std::string Points::label(std::size_t point) const {
  std::string text;
  const auto add = [&](const std::string& part) { text += (text.empty() ? "" : ", ") + part; };
  if (!scenario_.districts.names.empty()) add(scenario_.districts.names[row_of(point)]);
  if (!scenario_.strategies.empty())
    add(fmt::format("strategy '{}'", scenario_.strategies[strategy_of(point)].name));
  for (std::size_t axis = 0; axis < strides_.size(); ++axis) {
    const std::size_t slot = scenario_.grid[axis].slot;
    add(fmt::format("{}{} = {}{}",
                    axis == 0 ? fmt::format("grid point {} (", point % grid_size_) : "",
                    scenario_.slots[slot].key, number_text(value(point, slot)),
                    axis + 1 == strides_.size() ? ")" : ""));
  }
  return text;
}

}  // namespace fadeout

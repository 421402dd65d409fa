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
    find_zeros(strategy);
    for (const auto& [slot, value] : strategy.values) {
      // A result has one data set for each key, and that of an uncertain key is by sample.
      if (scenario.varied_by(slot) != "[uncertainty]") add(slot);
    }
  }
  for (const Axis& axis : scenario.grid) add(axis.slot);
}

void Points::find_zeros(const Strategy& strategy) {
  std::vector<std::size_t>& zeros = zeros_.emplace_back();
  for (const auto& [slot, value] : strategy.values) {
    if (!scenario_.switches_off(slot, value)) continue;
    zeros.push_back(slot);
    if (!scenario_.switches_off_everywhere(slot, value)) continue;
    for (const std::size_t own : scenario_.slots[slot].replaced_by) {
      // A strategy that gives a place a value of its own means that.
      if (strategy.values.contains(own) ||
          (!is_set(scenario_.values[own]) && scenario_.varied_by(own) == "a strategy"))
        continue;
      overrules_a_place_ = true;
      if (scenario_.revision >= switching_off_revision) zeros.push_back(own);
    }
  }
}

double Points::grid_value(std::size_t point, std::size_t axis) const {
  const std::vector<double>& values = scenario_.grid[axis].values;
  return values[point / strides_[axis] % values.size()];
}

double Points::value(std::size_t point, std::size_t slot) const {
  for (std::size_t axis = 0; axis < strides_.size(); ++axis) {
    if (scenario_.grid[axis].slot == slot) return grid_value(point, axis);
  }
  if (!scenario_.strategies.empty()) {
    const std::map<std::size_t, double>& own = scenario_.strategies[strategy_of(point)].values;
    if (const auto found = own.find(slot); found != own.end()) return found->second;
  }
  for (const Axis& column : scenario_.districts.columns) {
    if (column.slot == slot) return column.values[row_of(point)];
  }
  return scenario_.values[slot];
}

void Points::apply(std::size_t point, std::vector<double>& values) const {
  for (const std::size_t slot : slots_) values[slot] = value(point, slot);
  if (const auto slot = scenario_.whereabouts.slot(keys::district_number))
    values[*slot] = static_cast<double>(row_of(point));
}

void Points::switch_off(std::size_t point, std::vector<double>& values) const {
  if (zeros_.empty()) return;
  for (const std::size_t slot : zeros_[strategy_of(point)]) values[slot] = 0;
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
                    scenario_.slots[slot].key, scenario_.value_text(slot, value(point, slot)),
                    axis + 1 == strides_.size() ? ")" : ""));
  }
  return text;
}

}  // namespace fadeout

#include "study/evaluation.hpp"

#include <algorithm>
#include <cmath>

namespace fadeout {
namespace {

void refuse_other_points(const Scenario& scenario, bool independent) {
  const Where where{scenario.source};
  if (!scenario.grid.empty()) {
    reject(where,
           "each row gives one result, but [grid] varies {}; give it as a column, set it, or leave "
           "the grid out",
           scenario.slots[scenario.grid[0].slot].key);
  }
  if (scenario.strategies.size() > 1 || !scenario.districts.names.empty())
    reject(where, "each row gives one result, so leave out [points], and all strategies but one");
  if (independent && !scenario.uncertainty.keys.empty()) {
    reject(where,
           "independent rows take the place of [uncertainty], which varies {}; give it as a "
           "column, or set it",
           scenario.slots[scenario.uncertainty.keys[0].slot].key);
  }
}

}  // namespace

Scenario scenario_by_rows(const std::function<Scenario(const std::vector<std::string>&)>& load,
                          const std::vector<KeyValues>& columns, bool independent) {
  const Where where{"samples"};
  // Setting each key to its first value takes it out of whatever else varies it.
  std::vector<std::string> overrides;
  for (const auto& [key, values] : columns) {
    const auto missing =
        std::ranges::find_if(values, [](double value) { return !std::isfinite(value); });
    if (missing != values.end())
      reject(where, "{} is not a finite number in row {}", key, missing - values.begin());
    overrides.push_back(fmt::format("{}={:.17g}", key, values[0]));
  }
  Scenario scenario = load(overrides);
  std::erase_if(scenario.remarks.warnings,
                [](const std::string& text) { return text.starts_with("--set fixes"); });
  refuse_other_points(scenario, independent);

  const std::size_t rows = columns[0].values.size();
  for (auto [key, values] : columns) {
    const std::size_t slot = scenario.slot_for(key, where);
    if (scenario.is_varied(slot)) reject(where, "two columns give {}; keep one", key);
    scenario.slots[slot].where = where;
    for (std::size_t row = 0; row < rows; ++row) {
      const Parameter& parameter = *scenario.slots[slot].parameter;
      values[row] = parameter.without_rounding_error(values[row]);
      if (const auto why = parameter.objection(values[row]))
        reject(where, "{} = {} in row {}: {}", key, number_text(values[row]), row, *why);
    }
    if (independent) {
      scenario.uncertainty.keys.push_back({slot, Family::choice, {}, values});
    } else {
      scenario.districts.columns.push_back({slot, values});
    }
  }
  if (independent) {
    scenario.uncertainty.sampling = Sampling::table;
    scenario.uncertainty.samples = rows;
  }
  for (std::size_t row = 0; !independent && row < rows; ++row)
    scenario.districts.names.push_back(fmt::format("row {}", row));
  scenario.districts.are_trials = true;
  scenario.output.every = scenario.days;
  scenario.output.quantiles.clear();
  scenario.output.trajectories = 0;
  scenario.output.replicates = false;
  return scenario;
}

}  // namespace fadeout

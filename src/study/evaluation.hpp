// A scenario that is run once for each row of a table of values, as an optimiser asks.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "scenario/scenario.hpp"

namespace fadeout {

struct KeyValues {
  std::string key;
  std::vector<double> values;  ///< one for each row
};

/// Returns the scenario with a point for each row, so that all have the same random streams. If
/// they are to be `independent`, it has a sample for each instead. `load` reads the scenario with
/// further overrides. There must be a key and a row.
Scenario scenario_by_rows(const std::function<Scenario(const std::vector<std::string>&)>& load,
                          const std::vector<KeyValues>& columns, bool independent);

}  // namespace fadeout

// Finds the places that have the same rates and interventions, apart from a factor on transmission.
#pragma once

#include <cstdint>
#include <vector>

#include "scenario/scenario.hpp"

namespace fadeout {

struct PlaceGroups {
  std::vector<std::vector<std::uint32_t>> members;      ///< of each group, rising
  std::vector<std::vector<std::size_t>> interventions;  ///< those that act in each group, rising
  /// By place. Within a group, transmission is in proportion to these.
  std::vector<double> levels;
};

/// The places of a group may also differ in their population, start and calibration target.
PlaceGroups group_places(const Scenario& scenario, Values values);

}  // namespace fadeout

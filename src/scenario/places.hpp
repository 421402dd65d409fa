// The values of a scenario as one of its places has them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "scenario/scenario.hpp"

namespace fadeout {

/// Sets `own` to the shared values, with those of one place in their stead. A place's own way to
/// start replaces any other. In a scenario without places, place 0 has the shared values.
void place_values(const Scenario& scenario, Values values, std::size_t place,
                  std::vector<double>& own);

/// Returns one of those values, or `unset`.
double place_value(const Scenario& scenario, Values values, std::size_t place, std::size_t slot);

/// Returns each place's population.
std::vector<double> place_populations(const Scenario& scenario, Values values);

/// Returns their sum. Throws InputError if a place has none.
double total_population(const Scenario& scenario, Values values);

/// Returns why a place cannot have a value of its own for a shared slot, or nothing if it can.
std::optional<std::string> objection_to_own_value(const Scenario& scenario, std::size_t slot);

/// Returns a line that names a place, to append to an error. It is empty without places.
std::string in_place(const Scenario& scenario, std::size_t place);

}  // namespace fadeout

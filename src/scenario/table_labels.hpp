// Holds what a table says of its values, such as their unit or their ages, against the scenario.
#pragma once

#include "scenario/scenario.hpp"
#include "scenario/tables/input_table.hpp"

namespace fadeout {

/// Converts a column to shares as convert_to_shares() does, unless the scenario's factor on it, in
/// slot `scale`, is there to do just that.
void convert_unless_scaled(InputTable& table, std::size_t column, std::span<double> values,
                           std::size_t scale, Scenario& scenario,
                           std::optional<std::size_t> label = {});

/// Warns if a column of prevalences, for the key in `slot`, is of other ages than the scenario
/// takes it for. Its name may give those ages, or a column beside it.
void warn_of_other_ages(const InputTable& table, std::size_t column, std::size_t slot,
                        Scenario& scenario);

}  // namespace fadeout

// Splits each age group's death rate into those of its four subpopulations, by the assumptions that
// Cohen (1988) numbers Ta1 to Ta4 in the notes to his Table 1.
#pragma once

#include "field/mortality.hpp"
#include "results/table.hpp"
#include "scenario/diagnostics.hpp"

namespace fadeout {

/// What is known of an age group's mortality as a whole.
struct OverallRate {
  Where where;
  double death_rate;       ///< d
  double fever_ratio;      ///< df / d0
  double infection_ratio;  ///< db / d0
};

/// Sets the death rates of bands[i] from known[i]. A rate of the previously infected that is
/// already set is kept. Throws InputError if the rates are not determined, or are not from 0 to 1.
void derive_subgroup_rates(std::span<AgeBand> bands, std::span<const OverallRate> known);

void write_derived_rates(TableWriter& out, std::span<const AgeBand> bands);

}  // namespace fadeout

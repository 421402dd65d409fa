// What a fit found, as tables.
#pragma once

#include "results/table.hpp"
#include "study/fit.hpp"

namespace fadeout {

/// Writes the estimates, the observations beside their fitted values, and the goodness of fit.
void write_fit(TableWriter& out, const Fit& result);

void write_draws(TableWriter& out, const Fit& result);

}  // namespace fadeout

// Breeding sites outlast a dry day, so larval habitat follows the rain of the last weeks. A monthly
// table, a season or a Fourier series has that smoothing in it already, and a daily table has not.
#pragma once

#include <span>
#include <vector>

#include "scenario/series.hpp"

namespace fadeout::individuals {

/// Returns the days that the habitat remembers by default, for rain from this table. `cycle` is the
/// table's rain on each day of the cycle that a burn-in repeats.
int usual_rain_memory(const Curve& table, std::span<const double> cycle);

/// Returns the mean of each day's rain and that of the days before it, `memory` days in all. The
/// cycle repeats before the first day.
std::vector<double> recent_rain(std::span<const double> rain, std::span<const double> cycle,
                                int memory);

}  // namespace fadeout::individuals

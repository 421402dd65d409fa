// How the points of a study differ from each other.
#pragma once

#include "results/stored_study.hpp"

namespace fadeout {

/// Returns each point's mean outcome minus that of the first point. The interval pairs the runs
/// that share random streams. Without the data sets of single runs it is the wider one for
/// independent runs, or there is none.
std::vector<Interval> differences_from_first(const StoredStudy& study, std::size_t outcome);

}  // namespace fadeout

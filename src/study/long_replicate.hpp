// A replicate is the smallest unit that the journal saves, so a run never advances if one replicate
// takes longer than the time limit.
#pragma once

#include <optional>
#include <string>

#include "methods/ensemble/preflight.hpp"

namespace fadeout {

/// Returns the estimated time of the longest replicate, or of the longest repeat of splitting.
double longest_replicate_seconds(const StudyPreflight& preflight);

/// Returns a warning if one replicate is long, in itself or compared with the time limit.
/// `max_seconds` is 0 for no limit.
std::optional<std::string> long_replicate_warning(const Experiment& experiment,
                                                  const StudyPreflight& preflight,
                                                  double max_seconds);

}  // namespace fadeout

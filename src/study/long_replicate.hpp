// A replicate is the smallest unit that the journal saves, so a long one can defeat a time limit.
#pragma once

#include <optional>
#include <string>

#include "methods/ensemble/preflight.hpp"

namespace fadeout {

/// The estimated time of the longest replicate, or the longest repeat of splitting.
double longest_replicate_seconds(const StudyPreflight& preflight);

/// A warning, if one replicate is long by itself or beside a limit of `max_seconds`, which is 0 for
/// no limit.
std::optional<std::string> long_replicate_warning(const Experiment& experiment,
                                                  const StudyPreflight& preflight,
                                                  double max_seconds);

}  // namespace fadeout

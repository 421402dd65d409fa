// A replicate is the smallest unit that the journal saves, so a long one can defeat a time limit.
#pragma once

#include <optional>
#include <string>

#include "ensemble/appraisal.hpp"

namespace fadeout {

/// The estimated time of the longest replicate, or the longest repeat of splitting.
double longest_replicate_seconds(const Appraisal& appraisal);

/// A warning, if one replicate is long by itself or beside a limit of `max_seconds`, which is 0 for
/// no limit.
std::optional<std::string> long_replicate_warning(const Experiment& experiment,
                                                  const Appraisal& appraisal, double max_seconds);

}  // namespace fadeout

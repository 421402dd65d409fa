// Estimates where the outcome crosses the target, from independent runs at three nearby values.
//
// The outcome is taken as a straight line, on the logit scale if it is a probability. The line has
// the level of the middle value and the slope between the outer two, so a bend in the outcome does
// little harm. The interval holds the values at which the line does not differ significantly from
// the target, which allows for the error in the slope (Fieller 1954).
#pragma once

#include <optional>

#include "methods/solve/trials.hpp"

namespace fadeout::solving {

struct Crossing {
  Interval value;
  bool is_limited_by_samples;  ///< whether the choice of samples matters much more than chance does
};

/// `values` rise, and each has a tally. Returns nothing unless the outcome surely rises from the
/// first to the last, or falls if it is expected to. The estimate stays within the question's
/// bounds.
std::optional<Crossing> crossing(const Question& question, std::span<const double, 3> values,
                                 std::span<const Tally> tallies, bool is_rising);

}  // namespace fadeout::solving

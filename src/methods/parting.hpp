// When a study's strategies begin to differ.
#pragma once

#include <optional>

#include "design/design.hpp"

namespace fadeout {

/// Returns the day of the first round in which the strategies differ at a point, or nothing if they
/// can differ otherwise than by planned rounds.
std::optional<int> parting_day(const Scenario& scenario, const Design& design, std::size_t point);

}  // namespace fadeout

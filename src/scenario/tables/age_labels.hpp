// The ages that a label such as "5-9", or a column's name such as PfPR_2_10, stands for.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "scenario/scenario.hpp"

namespace fadeout {

/// An age group as it is written. The upper end is in units of `step` years, if it is in doubt
/// whether that age belongs to the group.
struct WrittenAges {
  double from = unset;
  double to = unset;
  double step = 0;
};

/// Reads a label such as "5-9", "6-59 months", "[5,10)", "<5" or "15+". A bare number counts `unit`
/// years. A label such as "all" or "NA" has neither end.
std::optional<WrittenAges> written_ages(std::string_view label, double unit);

/// Returns whether the groups, like 0-4 and 5-9, end with the last age that they hold.
bool end_in_completed_ages(std::span<const WrittenAges> bands);

/// Returns the ages that are part of a text, as in "U5_PREVALENCE" or "Children 6-59 months".
std::optional<AgeGroup> ages_within(const std::string& text);

}  // namespace fadeout

// Months, weeks and quarters, as health information systems spell them.
#pragma once

#include "scenario/date.hpp"

namespace fadeout {

struct Period {
  Date first;
  Date middle;  ///< the 15th of a month, or the fourth day of a week
  Date last;
};

std::optional<Period> month_of(int year, int month);

/// Returns a third of a month: days 1 to 10, 11 to 20, or the rest. Its fifth day is its middle.
std::optional<Period> dekad_of(int year, int month, int dekad);

/// Returns a week of ISO 8601, or one that starts on another weekday. Week 1 holds 4 January.
std::optional<Period> week_of(int year, int week,
                              std::chrono::weekday first_day = std::chrono::Monday);

/// Reads a period such as 2019-03, Mar 2019, 201903, 2019W07 or 2019Q1. With `in_weeks`, 2019-03
/// and 201903 are the third week. A two-digit year takes the century nearest to `near`.
std::optional<Period> read_period(std::string_view text, Date near, bool in_weeks = false);

}  // namespace fadeout

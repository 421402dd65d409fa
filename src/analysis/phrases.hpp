// Numbers, days and points as they stand in the sentences of an answer.
#pragma once

#include "design/points.hpp"
#include "stats/figure.hpp"

namespace fadeout {

/// Rounds to `digits`, but a share just below 1 never becomes 100%.
std::string percent_in_words(double share, int digits = 2);

/// Returns a text such as "0.25" or "12,300".
std::string amount_in_words(double amount, int digits = 3);

/// These return a text such as "87% (95% interval 86% to 88%)", with enough digits to tell the ends
/// apart.
std::string share_with_interval(const Interval& share);
std::string amount_with_interval(const Interval& amount);

/// Returns a text such as "12,300" or "26.1 million", since real people are never known exactly.
std::string rough_amount(double amount, int digits = 3);

/// Spells a number to so many digits.
using Spelling = std::function<std::string(double, int)>;

/// Returns a text such as "151 (the uncertain keys allow 45 to 314; Monte Carlo interval 148 to
/// 155)". Without a range it is as above. A `noun` follows the first number.
std::string figure_in_words(const Figure& figure, const Spelling& spelt,
                            std::string_view noun = "");
std::string share_in_words(const Figure& share);

/// Returns a text such as " (the uncertain keys allow 3 to 9)", or nothing without a range.
std::string range_in_words(const KeyRange& range, const Spelling& spelt);

/// Returns a spelling such as "USD 2.5 million", in the scenario's currency.
Spelling money_of(const Scenario& scenario);

/// Returns a day as a date if the scenario has dates, and otherwise as its number.
std::string day_in_words(const Scenario& scenario, double day);
/// Does the same for a sentence, in which a number needs the word "day".
std::string named_day(const Scenario& scenario, double day);

/// Returns a text such as "mda.every = 30" for each key of the grid.
std::vector<std::string> grid_in_words(const Scenario& scenario, const Points& layout,
                                       std::size_t point);

/// Returns a text such as "with 'nets' and mda.every = 30". It is empty if the scenario has no
/// strategies or grid.
std::string choice_in_words(const Scenario& scenario, const Points& layout, std::size_t point);

/// Returns the same after the point's row of [points], as in "for Kano with 'nets'".
std::string point_in_words(const Scenario& scenario, const Points& layout, std::size_t point);

}  // namespace fadeout

// The sentences of an answer that is about the real people.
#pragma once

#include "analysis/burden.hpp"
#include "analysis/choices.hpp"
#include "analysis/sentences.hpp"

namespace fadeout {

/// Returns a text such as "2.1 million people in 12 districts, from 2027-01-01 to 2030-12-31".
std::string whom_in_words(const StoredStudy& study, double people);

/// Says what one group of the sums averts, with a sentence for each kind of harm.
std::vector<std::string> averted_in_words(const BurdenSums& sums, std::size_t group,
                                          const Quantity* left_out = nullptr);

/// Returns the lead and the detail.
Sentences burden_in_words(const StoredStudy& study, const Choices& choices,
                          const BurdenTotals& totals);

/// Says how the real people's figures come from the simulated ones.
std::vector<std::string> meaning_of_burden(const StoredStudy& study);

}  // namespace fadeout

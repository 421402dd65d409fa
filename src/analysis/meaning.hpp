// The sentences that say how to read an answer.
#pragma once

#include "results/stored_study.hpp"

namespace fadeout {

/// Says what the study's chances mean, and what its runs start from.
std::vector<std::string> meaning_in_words(const StoredStudy& study);

}  // namespace fadeout

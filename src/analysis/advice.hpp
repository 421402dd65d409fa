// Tells users what the numbers of a result cannot show, and what to do about it.
#pragma once

#include "results/stored_study.hpp"

namespace fadeout {

std::vector<std::string> advice_on(const StoredStudy& study);

}  // namespace fadeout

// Tells users what the numbers of a result cannot show, and what to do about it.
#pragma once

#include "results/stored_study.hpp"

namespace fadeout {

inline constexpr std::string_view importation_caveat =
    "With importation, fade-out is a run's first day without infection, which may return; so its "
    "chance is only that of ever being free.";

/// Says that a run is too short for elimination, if it is.
std::optional<std::string> short_run_caveat(const Scenario& scenario);

std::vector<std::string> advice_on_answer(const StoredStudy& study);
std::vector<std::string> advice_on_sensitivity(const StoredStudy& study);

/// Returns both of those.
std::vector<std::string> advice_on(const StoredStudy& study);

}  // namespace fadeout

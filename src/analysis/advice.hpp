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

/// Says how far the indices of these outcomes can be trusted.
std::vector<std::string> advice_on_sensitivity(const StoredStudy& study,
                                               std::span<const std::size_t> outcomes);

/// Returns both of those, for every outcome that is worth showing.
std::vector<std::string> advice_on(const StoredStudy& study);

}  // namespace fadeout

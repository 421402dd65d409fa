// What a forecast must have in common with its fit.
#pragma once

#include "scenario/posterior.hpp"

namespace fadeout {

/// Returns all that decides a setting's runs up to the evening of a day. Prices are no part of it.
Past past_of(const Scenario& scenario, Values values, int day);

/// Says what differs between two pasts, as in "days is 3 here, and 4 in the fit". The text is
/// empty if nothing does.
std::string difference_between(const Past& own, const Past& fitted);

}  // namespace fadeout

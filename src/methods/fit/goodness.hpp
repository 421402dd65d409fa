// How well the fitted model matches the observations.
#pragma once

#include "methods/fit/fit.hpp"
#include "methods/fit/likelihood.hpp"

namespace fadeout {

/// Adds the chi-square, its degrees of freedom and any notes to a fit that has its estimates and
/// predictions. `likelihood` must have made those predictions last.
void add_goodness(const Likelihood& likelihood, const Counting& counting, Fit& fit);

/// Returns the 95% point of the chi-square distribution.
double chi_square_95(std::size_t degrees);

}  // namespace fadeout

// The probability laws that we take from Boost. They share its gamma, beta and error functions,
// which are slow to compile, so they are all in this one file. Boost computes in long double, so
// the last bits, in which processors differ, do not reach a double.
#pragma once

#include <functional>

namespace fadeout {

/// A continuous law. Its `cdf` takes any number, in or beyond the law's range.
struct Law {
  std::function<long double(double)> cdf;
  std::function<long double(long double)> quantile;
};

Law beta_law(double alpha, double beta);
Law gamma_law(double shape, double scale);
Law lognormal_law(double meanlog, double sdlog);
Law normal_law(double mean, double sd);
Law triangular_law(double min, double mode, double max);

double normal_quantile(double share);
double student_quantile(double degrees, double share);
double chi_square_quantile(double degrees, double share);

/// Returns the share of a gamma law of scale 1 that lies above `x`.
double gamma_share_above(double shape, double x);
/// Returns the `x` above which that share lies.
double gamma_edge_of_top(double shape, double share);

}  // namespace fadeout

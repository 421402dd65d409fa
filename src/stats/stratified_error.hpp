// Estimates the error of a mean over a Latin hypercube or over Sobol points, from that one design.
//
// Such a design spreads each key evenly, so the part of a response that is a sum of one function of
// each key adds almost no error (Stein 1987). That part is fitted by piecewise linear functions,
// and the error comes from what is left (Owen 1992). Sobol points also spread pairs of keys evenly,
// so for them the fit includes the joint effect of each pair, as a product of polynomials.
#pragma once

#include <optional>
#include <span>
#include <vector>

namespace fadeout {

struct MeanError {
  double variance;
  double degrees;  ///< of freedom, for Student's t

  /// Returns half the width of the 95% interval.
  [[nodiscard]] double half_width() const;
};

class StratifiedError {
 public:
  /// `unit` has each key's position in the unit interval, by sample. With a `cluster` above 1 the
  /// samples are Saltelli's blocks along a Sobol sequence.
  StratifiedError(std::vector<std::vector<double>> unit, std::size_t cluster);

  /// Returns the error of the mean of a response. `noise` is the mean variance of one sample's
  /// value from chance, as far as it is known. Returns nothing if there are too few samples for the
  /// fit.
  [[nodiscard]] std::optional<MeanError> of(std::span<const double> response, double noise) const;

 private:
  struct Term {
    std::size_t index;
    double weight;
  };

  /// Returns the basis functions that are not 0 at a sample, with their values.
  void terms_at(std::size_t sample, std::vector<Term>& terms) const;
  void factorise();
  [[nodiscard]] std::vector<double> fit(std::span<const double> response) const;

  std::vector<std::vector<double>> unit_;
  std::size_t cluster_;
  std::size_t pieces_;          // of each key's function
  std::size_t degree_;          // of the polynomials for the joint effects, or 0
  std::size_t size_;            // the number of coefficients
  std::vector<double> factor_;  // Cholesky's, of the normal equations
};

}  // namespace fadeout

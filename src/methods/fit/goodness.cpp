#include "methods/fit/goodness.hpp"

#include <algorithm>

#include "random/laws.hpp"

namespace fadeout {
namespace {

double upper_tail(double chi_square, double degrees) {
  if (degrees < 1) return unset;
  return gamma_share_above(degrees / 2, std::max(chi_square, 0.0) / 2);
}

void check_surveys(const Likelihood& likelihood, Fit& fit) {
  const std::vector<Survey>& surveys = fit.observations.surveys;
  fit.chi_square = chapter_chi_square(surveys, fit.predicted);
  fit.degrees_of_freedom = std::max(
      static_cast<double>(surveys.size()) - static_cast<double>(likelihood.scales().size()), 0.0);
  if (!is_set(surveys[0].examined)) {
    fit.note(
        "The table does not say how many were examined, so the intervals assume {} in each "
        "survey.",
        nominal_examined);
  }
  if (likelihood.is_simulated()) {
    fit.note(
        "The deterministic kernel cannot represent this scenario, so the fit is to the mean of "
        "{} "
        "stochastic runs, and is approximate.",
        likelihood.replicates());
  }
  if (upper_tail(fit.deviance, fit.degrees_of_freedom) < 0.001) {
    fit.note(
        "The model misses the surveys by more than sampling explains (deviance {:.1f} on {} "
        "degrees "
        "of freedom), so the intervals are too narrow.",
        fit.deviance, fit.degrees_of_freedom);
  }
}

/// Applies the test of Macdonald, Cuellar and Foll. It leaves out the first incubation interval, in
/// which no secondary case can fall.
void check_outbreak(const Likelihood& likelihood, const Counting& counting, Fit& fit) {
  const int length = std::max(likelihood.incubation_interval(), 1);
  const std::vector<CaseCount>& counts = fit.observations.counts;
  for (std::size_t i = 0; i < counts.size(); ++i) {
    if (i == 0 || (counts[i].last - 1) / length > (counts[i - 1].last - 1) / length) {
      fit.generations.push_back({{counts[i].after, 0, 0}, 0, 0});
    }
    Generation& generation = fit.generations.back();
    generation.observed.last = counts[i].last;
    generation.observed.cases += counts[i].cases;
    generation.expected += fit.predicted[i];
    generation.variance += fit.predicted[i] * (1 + counting.overdispersion * fit.predicted[i]);
    if (counts[i].cases > 0 && fit.predicted[i] < 1e-9) {
      fit.note("Some cases come sooner than the model allows; check the incubation and the start.");
    }
  }
  fit.degrees_of_freedom = -static_cast<double>(likelihood.scales().size());
  for (const auto& [observed, expected, variance] : fit.generations) {
    if (observed.last <= length || expected < 1e-9) continue;
    fit.chi_square += (observed.cases - expected) * (observed.cases - expected) / variance;
    ++fit.degrees_of_freedom;
  }
  fit.p_value = upper_tail(fit.chi_square, fit.degrees_of_freedom);
  if (fit.p_value < 0.01) {
    fit.note(
        "The counts depart from the model by more than chance explains, so the intervals are too "
        "narrow.{}",
        counting.overdispersion > 0
            ? ""
            : " If reporting is uneven, put overdispersion = { min = 0, max = 1 } under [fit].");
  }
  const Scenario& scenario = fit.scenario;
  if (!is_set(scenario.fit->counting.given(scenario.values, keys::reporting))) {
    fit.note(
        "Every case is taken to be counted. If only a share is reported, give it as `reporting` "
        "under [fit].");
  }
}

}  // namespace

void add_goodness(const Likelihood& likelihood, const Counting& counting, Fit& fit) {
  if (fit.observations.counts.empty()) return check_surveys(likelihood, fit);
  check_outbreak(likelihood, counting, fit);
}

double chi_square_95(std::size_t degrees) {
  return chi_square_quantile(static_cast<double>(degrees), 0.95);
}

}  // namespace fadeout

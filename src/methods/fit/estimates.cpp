#include "methods/fit/estimates.hpp"

#include <algorithm>
#include <cmath>

namespace fadeout {
namespace {

/// Adds a note if two keys are confounded. That is so if moving one key alone raises the deviance
/// at least fifty times as much as when the other keys may follow.
void look_for_ridge(const Optimum& optimum, Likelihood& likelihood, Fit& fit, std::size_t key,
                    bool upper) {
  const Trial& far = optimum.profile_end(key, upper);
  Point alone = optimum.best.at;
  alone[key] = far.at[key];
  const double cost = likelihood.deviance(alone);
  const double rise =
      std::max(far.deviance - optimum.best.deviance, rise_95 * optimum.dispersion / 50);
  if (cost >= impossible || cost - optimum.best.deviance < 50 * rise) return;
  std::size_t partner = key;
  double most = 0;
  for (std::size_t other = 0; other < likelihood.scales().size(); ++other) {
    Point without = far.at;
    without[other] = optimum.best.at[other];
    const double loss = other == key ? 0 : likelihood.deviance(without);
    if (loss > most) partner = other;
    most = std::max(most, loss);
  }
  if (partner == key) return;
  fit.note(
      "The data cannot tell {} and {} apart: a change in one is made up by the other. Fix one, "
      "or add other kinds of observation.",
      likelihood.name(std::min(key, partner)), likelihood.name(std::max(key, partner)));
}

void add_estimate(const Optimum& optimum, Likelihood& likelihood, Fit& fit, std::size_t key) {
  constexpr double edge = 1e-6;
  const KeyScale& scale = likelihood.scales()[key];
  const double value = likelihood.values(optimum.settled.at)[scale.key.slot];
  Interval interval{value, scale.value(optimum.profile_end(key, false).at[key]),
                    scale.value(optimum.profile_end(key, true).at[key])};
  if (scale.whole)
    interval = {value, std::ceil(interval.low - edge), std::floor(interval.high + edge)};
  interval = {value, std::min(interval.low, value), std::max(interval.high, value)};
  const bool on_bound = optimum.settled.at[key] < edge || optimum.settled.at[key] > 1 - edge;
  fit.estimates.push_back({likelihood.name(key), interval, on_bound});
  fit.scenario.values[scale.key.slot] = value;

  const bool open_low = optimum.profile_end(key, false).at[key] < edge;
  const bool open_high = optimum.profile_end(key, true).at[key] > 1 - edge;
  if (open_low && open_high) {
    fit.note("The data do not narrow {} down: its interval runs from bound to bound.",
             likelihood.name(key));
  } else if (on_bound) {
    fit.note("The estimate of {} sits on its {} bound; the best value may lie beyond.",
             likelihood.name(key), optimum.settled.at[key] < edge ? "lower" : "upper");
  } else if (open_low || open_high) {
    fit.note("The interval of {} is cut off by its {} bound.", likelihood.name(key),
             open_low ? "lower" : "upper");
  }
  look_for_ridge(optimum, likelihood, fit, key, false);
  look_for_ridge(optimum, likelihood, fit, key, true);
}

}  // namespace

void add_estimates(const Optimum& optimum, Likelihood& likelihood, Fit& fit) {
  for (std::size_t key = 0; key < likelihood.scales().size(); ++key)
    add_estimate(optimum, likelihood, fit, key);
}

}  // namespace fadeout

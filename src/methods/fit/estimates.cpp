#include "methods/fit/estimates.hpp"

#include <algorithm>
#include <cmath>

namespace fadeout {
namespace {

/// Adds a note if two keys are confounded. That is so if moving one key alone raises the deviance
/// at least fifty times as much as when the other keys may follow.
void look_for_ridge(const Mode& mode, Likelihood& likelihood, Fit& fit, std::size_t key,
                    bool upper) {
  const Trial& far = mode.profile_end(key, upper);
  Position alone = mode.best.at;
  alone[key] = far.at[key];
  const double cost = likelihood.deviance(alone);
  const double rise = std::max(far.deviance - mode.best.deviance, rise_95 * mode.dispersion / 50);
  if (cost >= impossible || cost - mode.best.deviance < 50 * rise) return;
  std::size_t partner = key;
  double most = 0;
  for (std::size_t other = 0; other < likelihood.scales().size(); ++other) {
    Position without = far.at;
    without[other] = mode.best.at[other];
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

constexpr double edge = 1e-6;

/// Returns the lowest or the highest coordinate of a key that any of the modes allows.
double reach(std::span<const Mode> modes, std::size_t key, bool upward) {
  double end = modes[0].profile_end(key, upward).at[key];
  for (const Mode& mode : modes) {
    const double own = mode.profile_end(key, upward).at[key];
    end = upward ? std::max(end, own) : std::min(end, own);
  }
  return end;
}

Interval interval_of(std::span<const Mode> modes, const Position& at, const Likelihood& likelihood,
                     std::size_t key) {
  const KeyScale& scale = likelihood.scales()[key];
  const double value = likelihood.values(at)[scale.key.slot];
  double low = scale.value(reach(modes, key, false));
  double high = scale.value(reach(modes, key, true));
  if (scale.whole) std::tie(low, high) = std::pair(std::ceil(low - edge), std::floor(high + edge));
  return {value, std::min(low, value), std::max(high, value)};
}

void add_estimate(const Optimum& optimum, Likelihood& likelihood, Fit& fit, std::size_t key) {
  const Interval interval = interval_of(optimum.modes, optimum.settled.at, likelihood, key);
  const bool on_bound = optimum.settled.at[key] < edge || optimum.settled.at[key] > 1 - edge;
  fit.estimates.push_back({likelihood.name(key), interval, on_bound});
  fit.scenario.values[likelihood.scales()[key].key.slot] = interval.value;

  const bool open_low = reach(optimum.modes, key, false) < edge;
  const bool open_high = reach(optimum.modes, key, true) > 1 - edge;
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
  look_for_ridge(optimum.modes[0], likelihood, fit, key, false);
  look_for_ridge(optimum.modes[0], likelihood, fit, key, true);
}

void note_modes(std::span<const Mode> modes, const Likelihood& likelihood, Fit& fit) {
  std::string text;
  for (const Mode& mode : modes) {
    std::vector<std::string> keys;
    for (std::size_t key = 0; key < likelihood.scales().size(); ++key) {
      const Interval own = interval_of({&mode, 1}, mode.best.at, likelihood, key);
      keys.push_back(fmt::format("{} = {}", likelihood.name(key), interval_text(own)));
    }
    text +=
        fmt::format("\n  {}, with a deviance of {:.2f}", listed(keys, "and"), mode.best.deviance);
  }
  fit.note(
      "The data cannot tell {} separate fits apart:{}\nThe estimate is the first, and the "
      "intervals and "
      "draws cover them all. If you can rule one out, say by a prevalence, narrow `min` and `max`.",
      modes.size(), text);
}

}  // namespace

bool Mode::holds(const Position& at) const {
  for (std::size_t key = 0; key < at.size(); ++key) {
    if (at[key] < profile_end(key, false).at[key] - edge ||
        at[key] > profile_end(key, true).at[key] + edge)
      return false;
  }
  return true;
}

void add_estimates(const Optimum& optimum, Likelihood& likelihood, Fit& fit) {
  if (optimum.modes.size() > 1) note_modes(optimum.modes, likelihood, fit);
  for (std::size_t key = 0; key < likelihood.scales().size(); ++key)
    add_estimate(optimum, likelihood, fit, key);
}

}  // namespace fadeout

#include "methods/fit/modes.hpp"

#include <algorithm>
#include <bit>

#include "design/unit_cube.hpp"
#include "methods/fit/goodness.hpp"

namespace fadeout {
namespace {

using namespace fit_tasks;

/// These say roughly what share of the search is done after each of its steps.
namespace done {
constexpr double spread = 0.1;
constexpr double descents = 0.35;
constexpr double polish = 0.5;
constexpr double first_profiles = 0.55;
constexpr double calibration = 0.9;
constexpr double profiles = 0.95;
}  // namespace done

constexpr std::size_t max_modes = 4;
constexpr std::size_t simulated_outbreaks = 400;

/// Until its own dispersion is known, a mode is kept if it is within this many times the 95% rise.
constexpr double max_dispersion = 10;

Trial lowest_of(std::span<const Trial> trials) {
  return std::ranges::min(trials, {}, &Trial::deviance);
}

/// Returns a first step that suits a search within a mode: half its narrowest interval.
double step_within(const Mode& mode) {
  double step = usual_step;
  for (std::size_t key = 0; key < mode.best.at.size(); ++key) {
    step = std::min(
        step, (mode.profile_end(key, true).at[key] - mode.profile_end(key, false).at[key]) / 2);
  }
  return std::max(step, 1e-7);
}

}  // namespace

ModeSearch::ModeSearch(const FitProblem& problem, Likelihood& likelihood, Stages& stages,
                       double share)
    : problem_(problem),
      likelihood_(likelihood),
      stages_(stages),
      share_(share),
      keys_(likelihood.scales().size()),
      has_counts_(!problem.observations.counts.empty()) {}

std::vector<Mode> ModeSearch::run() {
  const std::vector<Trial> minima = find_minima();
  const Trial polished = map(std::vector{Polish{minima[0]}}, done::polish)[0];
  const double share = has_counts_ ? done::first_profiles : done::profiles;
  std::vector<Mode> modes{best_mode(polished, 1, share)};
  // The mean of stochastic runs is rough, and has many minima that mean nothing.
  if (likelihood_.is_simulated()) return modes;
  add_other_modes(modes, minima, has_counts_ ? max_dispersion : 1, share);
  if (!has_counts_) return modes;

  calibrate(modes);
  std::vector<Mode> kept{best_mode(modes[0].best, modes[0].dispersion, done::profiles)};
  const double lowest = kept[0].best.deviance;
  for (Mode& mode : std::span(modes).subspan(1)) {
    const auto holds_it = [&](const Mode& other) { return other.holds(mode.best.at); };
    if (mode.best.deviance >= lowest + rise_95 * mode.dispersion ||
        std::ranges::any_of(kept, holds_it))
      continue;
    walk_profiles(mode, lowest, done::profiles);
    kept.push_back(std::move(mode));
  }
  return kept;
}

/// Returns the scenario's own values, and positions spread over the cube. Counts of cases can have
/// narrow modes just above the threshold of transmission, so they get more positions, half of them
/// near `min`.
std::vector<Evaluate> ModeSearch::starts() const {
  const Scenario& scenario = problem_.scenario;
  std::vector<Evaluate> all(1);
  for (const KeyScale& scale : likelihood_.scales()) {
    const double given = scenario.values[scale.key.slot];
    const double value = is_set(given) ? given : scenario.slots[scale.key.slot].parameter->fallback;
    all[0].at.push_back(is_set(value) ? scale.unit(value) : 0.5);
  }
  const std::size_t count = std::bit_ceil((has_counts_ ? 256 : 32) * keys_);
  const Columns spread = scrambled_sobol({keys_, count, scenario.seed});
  for (std::size_t i = 0; i < count; ++i) {
    Position& at = all.emplace_back().at;
    for (const std::vector<double>& column : spread) {
      at.push_back(has_counts_ && 2 * i >= count ? column[i] * column[i] * column[i] : column[i]);
    }
  }
  return all;
}

/// Descends from the best few starts and from the foot of every other slope, and returns the minima
/// that it reaches, the lowest first.
std::vector<Trial> ModeSearch::find_minima() {
  std::vector<Trial> trials = map(starts(), done::spread);
  std::ranges::stable_sort(trials, {}, &Trial::deviance);
  if (trials[0].deviance >= impossible) explain_failure(trials[0].at);

  const std::span best = std::span(trials).first(std::min<std::size_t>(3 + keys_, 12));
  std::vector<Descend> descents;
  for (const Trial& trial : best) descents.push_back({trial, 1e-4});
  for (const auto& [trial, step] :
       basins_among(trials, likelihood_.is_simulated() ? 0 : 2 * max_modes)) {
    if (has_counts_ || trial.deviance > best.back().deviance)
      descents.push_back({trial, step / 1000, {}, step});
  }
  std::vector<Trial> minima = map(descents, done::descents);
  std::ranges::stable_sort(minima, {}, &Trial::deviance);
  return minima;
}

/// Throws the model's error for the values at a position, with a note that the fit found no valid
/// ones.
void ModeSearch::explain_failure(const Position& at) {
  try {
    static_cast<void>(likelihood_.predict(at));
  } catch (const InputError& error) {
    throw InputError(error.what() +
                     std::string("\n  the fit, which runs the deterministic kernel, "
                                 "found no values within the bounds that the model takes"));
  }
}

/// Computes every key's profile in both directions, up to the mode's 95% rise above `lowest`.
void ModeSearch::walk_profiles(Mode& mode, double lowest, double share) {
  const double rise = rise_95 * mode.dispersion - (mode.best.deviance - lowest);
  std::vector<Profile> profiles(2 * keys_);
  for (std::size_t i = 0; i < profiles.size(); ++i)
    profiles[i] = {mode.best, i / 2, i % 2 == 1, rise};
  mode.profiles = map(profiles, share);
}

/// Profiles the lowest minimum. A profile can come upon a lower one, which then takes its place.
Mode ModeSearch::best_mode(Trial start, double dispersion, double share) {
  Mode mode{std::move(start), dispersion};
  for (int attempt = 0;; ++attempt) {
    walk_profiles(mode, mode.best.deviance, share);
    std::vector<Trial> lowest{mode.best};
    for (const std::vector<Trial>& path : mode.profiles) lowest.push_back(lowest_of(path));
    if (lowest_of(lowest).deviance > mode.best.deviance - 0.01 || attempt == 3) return mode;
    mode.best = map(std::vector{Descend{lowest_of(lowest)}}, share)[0];
  }
}

/// Adds the minima that lie within `widening` times the 95% rise, but outside the modes so far.
void ModeSearch::add_other_modes(std::vector<Mode>& modes, std::span<const Trial> minima,
                                 double widening, double share) {
  const double lowest = modes[0].best.deviance;
  for (const Trial& minimum : minima) {
    if (minimum.deviance >= lowest + widening * rise_95 || modes.size() == max_modes) break;
    if (std::ranges::any_of(modes, [&](const Mode& mode) { return mode.holds(minimum.at); }))
      continue;
    Mode mode{minimum};
    walk_profiles(mode, has_counts_ ? minimum.deviance : lowest, share);
    modes.push_back(std::move(mode));
  }
}

/// Sets each mode's dispersion. The deviance of the counts leaves out some randomness: who recovers
/// when, generations within one count, and the cases that were not counted. So outbreaks are
/// simulated at the mode and fitted again, and the deviance is scaled until 95% of their likelihood
/// ratios pass the chi-square test.
void ModeSearch::calibrate(std::vector<Mode>& modes) {
  double step = usual_step;
  for (const Mode& mode : modes) step = std::min(step, step_within(mode));
  for (Mode& mode : modes) {
    std::vector<Position> starts{mode.best.at};
    for (const Mode& other : modes) {
      if (&other != &mode) starts.push_back(other.best.at);
    }
    std::vector<Refit> refits;
    for (std::vector<CaseCount>& outbreak :
         likelihood_.outbreaks(mode.best.at, simulated_outbreaks)) {
      refits.push_back({starts, std::move(outbreak), step});
    }
    if (refits.size() < 20) continue;
    std::vector<double> ratios;
    for (const auto& [at_truth, lowest] : map(refits, done::calibration))
      ratios.push_back(at_truth - lowest);
    std::ranges::sort(ratios);
    mode.dispersion = std::max(ratios[ratios.size() * 95 / 100] / chi_square_95(keys_), 1.0);
  }
}

}  // namespace fadeout

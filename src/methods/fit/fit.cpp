#include "methods/fit/fit.hpp"

#include <algorithm>
#include <bit>

#include "design/unit_points.hpp"
#include "methods/fit/draws.hpp"
#include "methods/fit/estimates.hpp"
#include "methods/fit/goodness.hpp"
#include "methods/fit/tasks.hpp"

namespace fadeout {
namespace {

using namespace fit_tasks;

/// These say roughly what share of a fit without draws is done after each of its steps.
namespace done {
constexpr double spread = 0.1;
constexpr double descents = 0.35;
constexpr double polish = 0.5;
constexpr double calibration = 0.7;
constexpr double profiles = 0.95;
}  // namespace done

Trial lowest_of(std::span<const Trial> trials) {
  return std::ranges::min(trials, {}, &Trial::deviance);
}

/// Decides the steps of a fit on rank 0, and leaves the costly ones to the executor.
class Fitter {
 public:
  Fitter(const FitProblem& problem, std::size_t draws, Stages& stages, const StopSource& stop)
      : problem_(problem),
        draws_(draws),
        stages_(stages),
        search_share_(draws > 0 ? 0.5 : 1),
        likelihood_(problem, stop.flag()),
        keys_(likelihood_.scales().size()) {}

  Fit run() {
    find_best();
    if (!problem_.observations.counts.empty()) calibrate();
    // A profile can come upon a lower minimum than the search did.
    for (int attempt = 0; attempt < 4; ++attempt) {
      const Trial lowest = walk_profiles();
      if (lowest.deviance > optimum_.best.deviance - 0.01 || attempt == 3) break;
      optimum_.best = map(std::vector{Descend{lowest}}, done::profiles)[0];
    }
    round_whole_keys();

    Fit fit{problem_.scenario, {}, problem_.observations};
    fit.notes = problem_.notes;
    fit.deviance = std::max(optimum_.settled.deviance, 0.0);
    add_estimates(optimum_, likelihood_, fit);
    fit.predicted = likelihood_.predict(optimum_.settled.at);
    add_goodness(likelihood_, fit);
    for (const std::string& text : likelihood_.warnings()) fit.note("At the estimate, {}.", text);
    if (draws_ > 0) add_draws(fit);
    return fit;
  }

 private:
  template <class One>
  auto map(const std::vector<One>& tasks, double share)
      -> decltype(FitWorker::map(std::declval<Stages&>(), tasks, share)) {
    return FitWorker::map(stages_, tasks, search_share_ * share);
  }

  /// Returns the scenario's own values, with the middle of the range for a key that has none.
  [[nodiscard]] Point first_guess() const {
    const Scenario& scenario = problem_.scenario;
    Point guess;
    for (const KeyScale& scale : likelihood_.scales()) {
      const double given = scenario.values[scale.key.slot];
      const double value =
          is_set(given) ? given : scenario.slots[scale.key.slot].parameter->fallback;
      guess.push_back(is_set(value) ? scale.unit(value) : 0.5);
    }
    return guess;
  }

  /// Tries the guess and points spread over the cube, and descends from the best few.
  void find_best() {
    const Columns spread =
        scrambled_sobol({keys_, std::bit_ceil(32 * keys_), problem_.scenario.seed});
    std::vector<Evaluate> starts(spread[0].size() + 1, {first_guess()});
    for (std::size_t i = 1; i < starts.size(); ++i) {
      for (std::size_t key = 0; key < keys_; ++key) starts[i].at[key] = spread[key][i - 1];
    }
    std::vector<Trial> trials = map(starts, done::spread);
    std::ranges::stable_sort(trials, {}, &Trial::deviance);
    if (trials[0].deviance >= impossible) explain_failure(trials[0].at);

    std::vector<Descend> descents;
    for (const Trial& trial : std::span(trials).first(std::min<std::size_t>(3 + keys_, 12))) {
      descents.push_back({trial, 1e-4});
    }
    const Trial lowest = lowest_of(map(descents, done::descents));
    optimum_.best = map(std::vector{Polish{lowest}}, done::polish)[0];
  }

  /// Throws the model's error for the values at a point, with a note that the fit found no valid
  /// ones.
  void explain_failure(const Point& at) {
    try {
      static_cast<void>(likelihood_.predict(at));
    } catch (const InputError& error) {
      throw InputError(error.what() +
                       std::string("\n  the fit, which runs the deterministic kernel, "
                                   "found no values within the bounds that the model takes"));
    }
  }

  /// Sets the dispersion. The deviance of the counts leaves out some randomness: who recovers when,
  /// and generations within one count. So outbreaks are simulated at the estimate and fitted again,
  /// and the deviance is scaled until 95% of their likelihood ratios pass the chi-square test.
  void calibrate() {
    std::vector<Refit> refits;
    for (std::vector<CaseCount>& outbreak : likelihood_.outbreaks(optimum_.best.at, 400)) {
      refits.push_back({optimum_.best.at, std::move(outbreak)});
    }
    if (refits.size() < 20) return;
    std::vector<double> ratios = map(refits, done::calibration);
    std::ranges::sort(ratios);
    optimum_.dispersion = std::max(ratios[ratios.size() * 95 / 100] / chi_square_95(keys_), 1.0);
  }

  /// Computes every key's profile in both directions, and returns the best trial known afterwards.
  Trial walk_profiles() {
    std::vector<Profile> profiles(2 * keys_);
    for (std::size_t i = 0; i < profiles.size(); ++i) {
      profiles[i] = {optimum_.best, i / 2, i % 2 == 1, rise_95 * optimum_.dispersion};
    }
    optimum_.profiles = map(profiles, done::profiles);
    std::vector<Trial> lowest{optimum_.best};
    for (const std::vector<Trial>& path : optimum_.profiles) lowest.push_back(lowest_of(path));
    return lowest_of(lowest);
  }

  void round_whole_keys() {
    std::vector<std::size_t> whole;
    for (std::size_t key = 0; key < keys_; ++key) {
      if (likelihood_.scales()[key].whole) whole.push_back(key);
    }
    optimum_.settled = optimum_.best;
    if (whole.empty()) return;
    const Point at = likelihood_.rounded(optimum_.best.at);
    const Descend others{{at, likelihood_.deviance(at)}, finest_tolerance, whole};
    optimum_.settled = map(std::vector{others}, 1)[0];
  }

  /// Adds the draws. Their chains start from the profiles' trials that lie within or near the
  /// intervals.
  void add_draws(Fit& fit) {
    DrawRequest request{{}, draws_, optimum_.dispersion, problem_.scenario.seed, search_share_};
    std::vector<Evaluate> rounded;
    for (const std::vector<Trial>& path : optimum_.profiles) {
      for (const Trial& trial : path) {
        if ((trial.deviance - optimum_.best.deviance) / optimum_.dispersion < 1.5 * rise_95) {
          request.known.push_back(trial);
          rounded.push_back({likelihood_.rounded(trial.at)});
        }
      }
    }
    for (std::size_t i = 0; const Trial& trial : map(rounded, 1)) {
      request.known[i++].deviance = trial.deviance / optimum_.dispersion;
    }
    for (const Point& at : draw(stages_, request)) {
      const std::vector<double> values = likelihood_.values(at);
      std::vector<double>& row = fit.draws.emplace_back();
      for (const KeyScale& scale : likelihood_.scales()) row.push_back(values[scale.key.slot]);
    }
  }

  const FitProblem& problem_;
  std::size_t draws_;
  Stages& stages_;
  double search_share_;  // the share of the work that comes before the draws
  Likelihood likelihood_;
  std::size_t keys_;
  Optimum optimum_;
};

}  // namespace

std::optional<Fit> fit(const FitJob& job, std::size_t draws, Executor& executor,
                       BlockStore& store) {
  const FitProblem& problem = job.problem();
  if (problem.kernel != Kernel::deterministic) {
    executor.say(
        fmt::format("each trial of this fit takes {} stochastic runs, so it may need minutes; "
                    "fewer `replicates` or --samples 0 shorten it",
                    problem.replicates));
  }
  std::optional<Fit> result;
  const bool ended = Stages::run(executor, job, store, [&](Stages& stages) {
    result = Fitter(problem, draws, stages, executor.stop()).run();
  });
  return ended ? std::move(result) : std::nullopt;
}

}  // namespace fadeout

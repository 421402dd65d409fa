#include <algorithm>
#include <array>
#include <cmath>

#include "methods/calibration/search.hpp"
#include "random/stable_math.hpp"

namespace fadeout {
namespace {

constexpr int max_search_steps = 16;
/// The search asks for these standard errors in turn, and then for the tolerance.
constexpr std::array rough_errors{0.015, 0.004};
constexpr std::size_t stage_count = rough_errors.size() + 1;

/// The search for one factor. The log-odds of prevalence is nearly a straight line in its
/// logarithm.
class Search {
 public:
  explicit Search(const Goal& goal)
      : target(goal.prevalence),
        tolerance_(goal.tolerance),
        least_(goal.least),
        greatest_(goal.greatest) {
    if (is_set(target)) factor = target > 0 ? std::clamp(1.0, least_, greatest_) : 0;
  }

  /// Returns the standard error to ask for. A low prevalence needs a smaller one.
  [[nodiscard]] double error_in(std::size_t stage) const {
    if (!is_set(target)) return unbounded;
    if (stage + 1 == stage_count) return tolerance_;
    return std::max(rough_errors.at(stage) * std::clamp(std::sqrt(4 * target), 0.1, 1.0),
                    tolerance_);
  }

  /// Takes the prevalence at the present factor, and moves on. Returns whether that was near enough
  /// for the step to land within about the error.
  bool step(double prevalence, double error, bool weighs_noise) {
    if (!is_set(target)) return true;
    found = prevalence;
    const bool is_near = std::abs(prevalence - target) <= 4 * error;
    is_stuck = !is_near && (prevalence < target ? factor >= greatest_ : factor <= least_);
    if (target == 0) return is_near;

    const double miss = log_odds(prevalence) - log_odds(target);
    const double at = stable::log(factor);
    const double secant = (miss - last_miss_) / (at - last_at_);
    // A short step says little about the slope, unless it went far beyond the target.
    const bool overshot = !is_near && miss * last_miss_ < 0 && secant > slope_;
    if (weighs_noise) {
      weigh_in(secant, std::abs(at - last_at_) * target * (1 - target) / (error + last_error_));
    } else if (std::abs(at - last_at_) > 0.25 || overshot) {
      slope_ = std::clamp(secant, 0.15, 20.0);
    }
    last_error_ = error;
    last_at_ = at;
    last_miss_ = miss;
    factor =
        std::clamp(factor * stable::exp(std::clamp(-miss / slope_, -2.0, 2.0)), least_, greatest_);
    return is_near;
  }

  double target;
  double factor = 1;
  double found = unset;
  bool is_stuck = false;  ///< whether the target lies beyond the range of the factor

 private:
  /// Among many places, some secant is always far off by chance. So each counts by its precision,
  /// which is the inverse of its standard error, and the slope is never taken to be very flat.
  void weigh_in(double secant, double precision) {
    constexpr double weight_so_far = 12;
    if (!is_set(secant * precision)) return;
    const double weight = precision * precision;
    slope_ = std::clamp((weight_so_far * slope_ + weight * secant) / (weight_so_far + weight), 0.35,
                        20.0);
  }

  /// Runs that all fade out give a prevalence of 0, which has no log-odds.
  [[nodiscard]] double log_odds(double prevalence) const {
    return stable::logit(std::clamp(prevalence, target / 10, 0.9999));
  }

  double tolerance_;
  double least_;
  double greatest_;
  double slope_ = 0.8;
  double last_at_ = unset;
  double last_miss_ = unset;
  double last_error_ = unset;
};

/// The mean of some runs.
struct MeanOfRuns {
  std::vector<double> prevalence;  // by site
  std::vector<double> errors;
  std::vector<double> values;  // by target
};

/// Takes as many runs as the standard `errors` need.
MeanOfRuns estimate_at(const SearchProblem& problem, const std::vector<double>& factors,
                       std::span<const double> errors) {
  const double people = problem.people;
  const double most_people = problem.most_people;
  // A few runs may agree by chance, so some are run whatever their error seems to be.
  const double strictest = std::ranges::min(errors);
  const double least_runs =
      std::clamp(std::min(0.25 / (strictest * strictest), 1e5) / people, 1.0, 200.0);
  std::vector<RunningMean> over_runs(factors.size());
  // This returns how many more runs are all but sure to be needed. It is 0 only if none is.
  const auto runs_to_come = [&](double runs) {
    if (runs < least_runs) return std::ceil(least_runs) - runs;
    double needed = 0;
    for (std::size_t i = 0; runs > 1 && i < errors.size(); ++i) {
      const RunningMean& own = over_runs[i];
      if (own.count() < 2 || own.variance() / own.count() > errors[i] * errors[i])
        needed = std::fmax(std::fmax(needed, runs + 1), own.variance() / (errors[i] * errors[i]));
    }
    if (needed == 0 || runs * people >= most_people) return 0.0;
    return std::clamp(0.6 * (std::min(needed, most_people / people) - runs), 1.0, runs);
  };
  const FactorTrial trial{factors};
  MeanValues values;
  for (std::uint64_t run = 0;; ++run) {
    const auto to_come = static_cast<std::uint64_t>(runs_to_come(static_cast<double>(run)));
    if (to_come == 0) break;
    const std::vector<double> own = problem.of_run(trial, {run, to_come});
    values.add(own);
    for (std::size_t i = 0; const double prevalence : problem.observed.found(own)) {
      if (is_set(prevalence)) over_runs[i].add(prevalence);
      ++i;
    }
  }

  MeanOfRuns found{.values = values.get()};
  for (const RunningMean& one : over_runs) {
    if (one.count() == 0) problem.refuse_ages();
    found.prevalence.push_back(one.mean());
    found.errors.push_back(std::sqrt(one.variance() / one.count()));
  }
  return found;
}

}  // namespace

SearchResult search_by_steps(const SearchProblem& problem) {
  std::vector<Search> searches(problem.goals.begin(), problem.goals.end());
  SearchResult result{std::vector<double>(searches.size())};
  std::vector<double> errors(searches.size());
  std::ranges::transform(searches, result.factors.begin(), &Search::factor);
  for (std::size_t stage = 0; stage < stage_count; ++stage) {
    std::ranges::transform(searches, errors.begin(),
                           [&](const Search& one) { return one.error_in(stage); });
    const Search* unsettled = searches.data();
    for (int step = 0; unsettled != nullptr && step < max_search_steps; ++step) {
      MeanOfRuns found = estimate_at(problem, result.factors, errors);
      // The limit on people can leave a small place with more than the error that was asked for.
      const bool weighs_noise = problem.scenario.revision >= regression_revision;
      unsettled = nullptr;
      for (std::size_t i = 0; Search & search : searches) {
        const double error = weighs_noise ? std::max(errors[i], found.errors[i]) : errors[i];
        if (!search.step(found.prevalence[i], error, weighs_noise) &&
            (unsettled == nullptr || search.is_stuck))
          unsettled = &search;
        result.factors[i++] = search.factor;
      }
      result.error = std::ranges::max(found.errors);
      result.values = std::move(found.values);
      // A place may be held from its target by neighbours that are still far from theirs.
      if (unsettled != nullptr && unsettled->is_stuck &&
          (searches.size() == 1 || step >= max_search_steps / 2))
        break;
    }
    if (unsettled != nullptr && (stage + 1 == stage_count || (unsettled->is_stuck && stage > 0))) {
      result.miss = {static_cast<std::size_t>(unsettled - searches.data()), unsettled->found,
                     unsettled->is_stuck};
      break;
    }
  }
  return result;
}

}  // namespace fadeout

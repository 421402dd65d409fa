#include "methods/fit/fit.hpp"

#include <algorithm>
#include <cmath>

#include "methods/fit/draws.hpp"
#include "methods/fit/goodness.hpp"
#include "methods/fit/modes.hpp"
#include "random/stable_math.hpp"
#include "simulation/setting_review.hpp"

namespace fadeout {
namespace {

using namespace fit_tasks;

/// Returns a number in proportion to the probability near a mode, taking each key's profile as
/// normal.
double mass_of(const Mode& mode, double lowest) {
  const double above = (mode.best.deviance - lowest) / mode.dispersion;
  double mass = stable::exp(-above / 2);
  for (std::size_t key = 0; key < mode.best.at.size(); ++key) {
    const double width = mode.profile_end(key, true).at[key] - mode.profile_end(key, false).at[key];
    mass *= std::max(width, 1e-12) / std::sqrt(rise_95 - above);
  }
  return mass;
}

/// Returns the mode of each draw. Any first part of the draws has the modes in proportion.
std::vector<std::size_t> modes_of_draws(std::span<const Mode> modes, std::size_t draws) {
  std::vector<double> masses;
  double total = 0;
  for (const Mode& mode : modes)
    total += masses.emplace_back(mass_of(mode, modes[0].best.deviance));
  std::vector<double> due(modes.size());
  std::vector<std::size_t> order;
  while (order.size() < draws) {
    for (std::size_t i = 0; i < due.size(); ++i) due[i] += masses[i] / total;
    --due[order.emplace_back(
        static_cast<std::size_t>(std::ranges::max_element(due) - due.begin()))];
  }
  return order;
}

/// Decides the steps of a fit on rank 0, and leaves the costly ones to the executor.
class Fitter {
 public:
  Fitter(const FitProblem& problem, std::size_t draws, Stages& stages, const StopSource& stop)
      : problem_(problem),
        draws_(draws),
        stages_(stages),
        search_share_(draws > 0 ? 0.5 : 1),
        likelihood_(problem, stop.flag()) {}

  Fit run() {
    optimum_.modes = ModeSearch(problem_, likelihood_, stages_, search_share_).run();
    round_whole_keys();

    Fit fit{problem_.scenario, {}, problem_.observations};
    fit.notes = problem_.notes;
    fit.deviance = std::max(optimum_.settled.deviance, 0.0);
    add_estimates(optimum_, likelihood_, fit);
    fit.predicted = likelihood_.predict(optimum_.settled.at);
    add_goodness(likelihood_, likelihood_.counting(optimum_.settled.at), fit);
    for (const std::string& text : likelihood_.warnings()) fit.note("At the estimate, {}.", text);
    review_setting(problem_.scenario, likelihood_.values(optimum_.settled.at),
                   fit.scenario.remarks);
    look_for_running_total(fit.predicted, fit.scenario.remarks);
    if (draws_ > 0) add_draws(fit);
    return fit;
  }

 private:
  template <class One>
  auto map(const std::vector<One>& tasks)
      -> decltype(FitWorker::map(std::declval<Stages&>(), tasks, 1.0)) {
    return FitWorker::map(stages_, tasks, search_share_);
  }

  void round_whole_keys() {
    std::vector<std::size_t> whole;
    for (std::size_t key = 0; key < likelihood_.scales().size(); ++key) {
      if (likelihood_.scales()[key].whole) whole.push_back(key);
    }
    optimum_.settled = optimum_.modes[0].best;
    if (whole.empty()) return;
    const Position at = likelihood_.rounded(optimum_.settled.at);
    const Descend others{{at, likelihood_.deviance(at)}, finest_tolerance, whole};
    optimum_.settled = map(std::vector{others})[0];
  }

  /// Warns if the counts never fall, and are far more likely as the running total of
  /// their differences.
  void look_for_running_total(std::span<const double> predicted, Remarks& remarks) {
    const ObservationSource& source = problem_.scenario.fit->sources[0];
    std::vector<CaseCount> differences = problem_.observations.counts;
    if (differences.size() < 4 || source.is_cumulative ||
        !std::ranges::is_sorted(differences, {}, &CaseCount::cases)) {
      return;
    }
    for (std::size_t i = differences.size(); i-- > 1;) {
      const CaseCount& before = differences[i - 1];
      differences[i] = {before.last, differences[i].last, differences[i].cases - before.cases};
    }
    Refit refit{{optimum_.settled.at}, differences, usual_step};
    for (const double unit : {0.01, 0.05, 0.2, 0.5})
      refit.starts.emplace_back(refit.starts[0].size(), unit);
    const double lowest = map(std::vector{refit})[0].lowest;
    const std::vector<CaseCount>& counts = problem_.observations.counts;
    double gain = optimum_.settled.deviance - lowest;
    double misfit = optimum_.settled.deviance;
    for (std::size_t i = 0; i < counts.size(); ++i) {
      // A deviance leaves out the log likelihood of a perfect fit, which is Stirling's here.
      gain += stable::log((counts[i].cases + 1.0 / 6) / (differences[i].cases + 1.0 / 6));
      if (predicted[i] < 1e-9) misfit -= count_deviance(counts[i].cases, predicted[i], 0);
    }
    // Counts that lie closer to the model than chance would put them need no other explanation.
    if (gain < 8 || misfit < 0.4 * static_cast<double>(counts.size())) return;
    remarks.doubt("cases", {source.path.string()},
                  "the counts of cases never fall, and their differences fit the model far better, "
                  "so they may be a running total; if so, put cumulative = true under [fit]");
  }

  /// Draws around one mode. The chains start from its profiles' trials that lie within or near the
  /// intervals.
  std::vector<Position> draw_around(std::size_t index, std::size_t count) {
    const Mode& mode = optimum_.modes[index];
    const double step = (1 - search_share_) / static_cast<double>(optimum_.modes.size());
    const double share = search_share_ + step * static_cast<double>(index);
    DrawRequest request{{},    count,       mode.dispersion, problem_.scenario.seed + index,
                        share, share + step};
    std::vector<Evaluate> rounded;
    for (const std::vector<Trial>& path : mode.profiles) {
      for (const Trial& trial : path) {
        const auto holds_it = [&](const Mode& other) {
          return &other != &mode && other.holds(trial.at);
        };
        if ((trial.deviance - mode.best.deviance) / mode.dispersion >= 1.5 * rise_95 ||
            (!mode.holds(trial.at) && std::ranges::any_of(optimum_.modes, holds_it))) {
          continue;
        }
        request.known.push_back(trial);
        rounded.push_back({likelihood_.rounded(trial.at)});
      }
    }
    for (std::size_t i = 0; const Trial& trial : FitWorker::map(stages_, rounded, share)) {
      request.known[i++].deviance = trial.deviance / mode.dispersion;
    }
    return draw(stages_, request);
  }

  void add_draws(Fit& fit) {
    const std::vector<std::size_t> order = modes_of_draws(optimum_.modes, draws_);
    fit.draws.resize(draws_);
    for (std::size_t mode = 0; mode < optimum_.modes.size(); ++mode) {
      const auto count = static_cast<std::size_t>(std::ranges::count(order, mode));
      if (count == 0) continue;
      std::size_t row = 0;
      for (const Position& at : draw_around(mode, count)) {
        while (order[row] != mode) ++row;
        const std::vector<double> values = likelihood_.values(at);
        for (const KeyScale& scale : likelihood_.scales())
          fit.draws[row].push_back(values[scale.key.slot]);
        ++row;
      }
    }
  }

  const FitProblem& problem_;
  std::size_t draws_;
  Stages& stages_;
  double search_share_;  // the share of the work that comes before the draws
  Likelihood likelihood_;
  Optimum optimum_;
};

}  // namespace

std::optional<Fit> fit(const FitJob& job, std::size_t draws, Executor& executor, Journal* journal) {
  const FitProblem& problem = job.problem();
  if (problem.kernel != Kernel::deterministic) {
    executor.say(
        fmt::format("each trial of this fit takes {} stochastic runs, so it may need minutes; "
                    "fewer `replicates` or --samples 0 shorten it",
                    problem.replicates));
  }
  std::optional<Fit> result;
  const bool ended = Stages::run(executor, job, journal, [&](Stages& stages) {
    result = Fitter(problem, draws, stages, executor.stop()).run();
  });
  return ended ? std::move(result) : std::nullopt;
}

}  // namespace fadeout

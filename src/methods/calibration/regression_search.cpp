// The log-odds of prevalence are nearly a straight line in the logarithm of the factor, which is
// called the position here. Runs of few people find that line's slope, and about where it meets the
// target. A small community has a slightly lower prevalence, so only runs of the full size say
// exactly where. Every run counts towards the slope and the variance.
#include <algorithm>
#include <array>
#include <cmath>

#include "methods/calibration/search.hpp"
#include "random/stable_math.hpp"

namespace fadeout {
namespace {

/// Some runs at one position.
struct RunsAtOnce {
  double position;
  double people;  // in each run
  RunningMean prevalence{};
  std::vector<std::vector<double>> values{};  // by run, then by target

  [[nodiscard]] double all_people() const { return people * prevalence.count(); }
};

/// The runs of one size near a position, taken together.
struct Pool {
  double runs = 0;
  double position = 0;
  double prevalence = 0;
  double squares = 0;  // of the runs' distances from the line
  double width = 0;    // the variance of their positions
};

class RegressionSearch {
 public:
  RegressionSearch(const SearchProblem& problem, double guess)
      : problem_(problem),
        goal_(problem.goals[0]),
        spread_(std::max(goal_.prevalence * (1 - goal_.prevalence), 1e-9)),
        least_(stable::log(goal_.least)),
        greatest_(stable::log(goal_.greatest)),
        position_(std::clamp(stable::log(guess), least_, greatest_)),
        variance_(spread_) {}

  /// Steps towards the target with batches on either side of it in turn.
  void approach(double people) {
    constexpr int least_batches = 4;
    constexpr int most_batches = 10;
    const double start = position_;
    const auto runs = static_cast<std::uint64_t>(std::clamp(2000 / people, 2.0, 40.0));
    for (int batch = 1; batch <= most_batches; ++batch) {
      simulate(position_ + (batch == 1 ? 0 : batch % 2 == 0 ? reach() : -reach()), people, runs);
      fit_line();
      const double step = crossing(people) - position_;
      move_by(step);
      if (batch >= least_batches && std::abs(step) < reach()) return;
    }
    // A few people may lose their infections or mosquitoes where more would not.
    if (people < problem_.people) position_ = std::min(position_, start + 1);
  }

  SearchResult settle() {
    constexpr int most_batches = 100;
    const double people = problem_.people;
    const double first_runs = std::ceil(std::min(15'000 / people, 40.0));
    // A few runs may agree by chance, so some are run whatever their error seems to be.
    const double least_runs = std::max(
        std::ceil(std::min(0.25 / (goal_.tolerance * goal_.tolerance), 1e5) / people), 2.0);
    double runs = first_runs;
    for (int batch = 0; batch < most_batches; ++batch) {
      simulate(position_, people, static_cast<std::uint64_t>(runs));
      fit_line();
      const double centre = position_;
      const Pool near = pool_at(centre, people);
      const double miss = log_odds(near.prevalence) - log_odds(goal_.prevalence);
      const double step = -miss / slope_;
      const double variance = variance_near(near) / people;
      if (is_stuck(near, variance)) return failure(near, true);
      move_by(near.position + step - position_);
      // The slope is in doubt, and the line may bend within the pool.
      const double of_step = spread_ * (std::abs(step) * slope_error_ +
                                        0.3 * slope_ * std::max(slope_, 1.0) * near.width);
      const double error = std::sqrt(variance / near.runs + of_step * of_step);
      const double needed =
          std::min(std::max(variance / (goal_.tolerance * goal_.tolerance), least_runs),
                   problem_.most_people / people);
      if (std::abs(step) > window()) {
        runs = first_runs;
      } else if (has_jumped()) {
        narrowing_ /= 2;
        if (narrowing_ < 1.0 / 256) break;
      } else if (near.runs >= needed &&
                 (error <= goal_.tolerance || of_step * of_step < 0.1 * error * error)) {
        if (error <= goal_.tolerance || near.runs * people >= problem_.most_people)
          return result(centre, error);
        runs = std::ceil(0.05 * near.runs);
      } else {
        runs = std::ceil(std::clamp(0.5 * (needed - near.runs), 0.05 * near.runs, 2 * near.runs));
      }
    }
    return failure(pool_at(batches_.back().position, people), false);
  }

 private:
  /// Runs that all fade out give a prevalence of 0, which has no log-odds.
  [[nodiscard]] double log_odds(double prevalence) const {
    return stable::logit(std::clamp(prevalence, goal_.prevalence / 20, 0.9999));
  }

  /// Returns a distance over which the line is straight, and the runs differ clearly.
  [[nodiscard]] double reach() const { return 0.35 / std::max(slope_, 1.0); }

  /// Runs within this distance of each other are pooled.
  [[nodiscard]] double window() const { return reach() * narrowing_; }

  [[nodiscard]] double nearness(const RunsAtOnce& batch) const {
    const double distance = (batch.position - position_) / (2 * reach());
    return stable::exp(-distance * distance / 2);
  }

  /// A step back is allowed less room than the one before, so the search cannot swing for ever.
  void move_by(double step) {
    if (step * last_step_ < 0 && std::abs(step) > reach()) longest_step_ *= 0.6;
    last_step_ = std::clamp(step, -longest_step_, longest_step_);
    position_ = std::clamp(position_ + last_step_, least_, greatest_);
  }

  void simulate(double position, double people, std::uint64_t runs) {
    RunsAtOnce batch{std::clamp(position, least_, greatest_), people};
    const FactorTrial trial{{factor_at(batch.position)}, people < problem_.people ? people : unset};
    // Nobody may be of the ages in some runs of a small village.
    for (int attempt = 0; batch.prevalence.count() == 0; ++attempt) {
      if (attempt == 20) problem_.refuse_ages();
      for (const std::uint64_t end = next_run_ + runs; next_run_ < end; ++next_run_) {
        batch.values.push_back(problem_.of_run(trial, {next_run_, end - next_run_}));
        const double found = problem_.observed.found(batch.values.back())[0];
        if (is_set(found)) batch.prevalence.add(found);
      }
    }
    batches_.push_back(std::move(batch));
  }

  [[nodiscard]] double factor_at(double position) const {
    return std::clamp(stable::exp(position), goal_.least, goal_.greatest);
  }

  /// Returns the weighted means of the position and the log-odds in the batches of one size.
  [[nodiscard]] std::pair<double, double> centre_of(double people) const {
    double weights = 0, position = 0, odds = 0;
    for (const RunsAtOnce& batch : batches_) {
      const double weight = batch.people == people ? nearness(batch) * batch.all_people() : 0;
      weights += weight;
      position += weight * batch.position;
      odds += weight * log_odds(batch.prevalence.mean());
    }
    return weights > 0 ? std::pair(position / weights, odds / weights) : std::pair(0.0, 0.0);
  }

  [[nodiscard]] double crossing(double people) const {
    const auto [position, odds] = centre_of(people);
    return position - (odds - log_odds(goal_.prevalence)) / slope_;
  }

  /// Fits one slope to all batches, with a height for each size of run. It leans on the usual slope
  /// until the runs say more.
  void fit_line() {
    constexpr double usual_slope = 0.75;
    constexpr double doubt_in_it = 0.6;
    double squares = 0;
    freedom_ = 0;
    for (const RunsAtOnce& batch : batches_) {
      const double freedom = nearness(batch) * (batch.prevalence.count() - 1);
      squares += freedom * batch.people * batch.prevalence.variance();
      freedom_ += freedom;
    }
    if (squares > 0) variance_ = squares / freedom_;

    double information = 1 / (doubt_in_it * doubt_in_it);
    double sum = usual_slope * information;
    const std::array centres{centre_of(batches_[0].people), centre_of(problem_.people)};
    for (const RunsAtOnce& batch : batches_) {
      const auto [position, odds] = centres.at(batch.people == problem_.people ? 1 : 0);
      const double weight = nearness(batch) * batch.all_people() * spread_ * spread_ / variance_;
      information += weight * (batch.position - position) * (batch.position - position);
      sum += weight * (batch.position - position) * (log_odds(batch.prevalence.mean()) - odds);
    }
    slope_ = std::clamp(sum / information, 0.15, 30.0);
    // The line is not quite straight, nor the same for every size.
    slope_error_ = std::sqrt(1 / information + 0.02 * slope_ * slope_);
  }

  [[nodiscard]] bool is_pooled(const RunsAtOnce& batch, double position, double people) const {
    return batch.people == people && std::abs(batch.position - position) <= window();
  }

  [[nodiscard]] Pool pool_at(double position, double people) const {
    Pool pool;
    for (const RunsAtOnce& batch : batches_) {
      if (!is_pooled(batch, position, people)) continue;
      const double share = batch.prevalence.count() / (pool.runs += batch.prevalence.count());
      pool.position += share * (batch.position - pool.position);
      pool.prevalence += share * (batch.prevalence.mean() - pool.prevalence);
    }
    for (const RunsAtOnce& batch : batches_) {
      if (!is_pooled(batch, position, people)) continue;
      const RunningMean& own = batch.prevalence;
      const double off =
          own.mean() - pool.prevalence - spread_ * slope_ * (batch.position - pool.position);
      pool.squares += (own.count() - 1) * own.variance() + own.count() * off * off;
      pool.width += own.count() / pool.runs * (batch.position - pool.position) *
                    (batch.position - pool.position);
    }
    return pool;
  }

  /// Returns the variance of a run times its people. While the full runs are few, the others help
  /// to tell it, and it is raised for the doubt that is left.
  [[nodiscard]] double variance_near(const Pool& near) const {
    const double own = near.runs - 1;
    const double borrowed = std::clamp(12 - own, 0.0, freedom_);
    if (own + borrowed == 0) return variance_;
    return (problem_.people * near.squares + borrowed * variance_) / (own + borrowed) *
           (1 + 1.8 / std::max(own + borrowed, 2.0));
  }

  [[nodiscard]] bool is_stuck(const Pool& near, double variance) const {
    const double miss = near.prevalence - goal_.prevalence;
    return (miss < 0 ? position_ >= greatest_ : position_ <= least_) &&
           std::abs(miss) > 4 * std::max(std::sqrt(variance / near.runs), goal_.tolerance);
  }

  /// Returns whether the latest runs miss the target by far more than chance, although those around
  /// them meet it on average.
  [[nodiscard]] bool has_jumped() const {
    const RunsAtOnce& last = batches_.back();
    const RunningMean& own = last.prevalence;
    const double miss =
        own.mean() - goal_.prevalence - spread_ * slope_ * (last.position - position_);
    return own.count() >= 20 &&
           std::abs(miss) >
               4 * goal_.tolerance +
                   5 * std::sqrt(std::max(own.variance(), variance_ / last.people) / own.count());
  }

  [[nodiscard]] SearchResult result(double centre, double error) const {
    MeanValues values;
    for (const RunsAtOnce& batch : batches_) {
      if (!is_pooled(batch, centre, problem_.people)) continue;
      for (const std::vector<double>& run : batch.values) values.add(run);
    }
    return {{factor_at(position_)}, error, values.get()};
  }

  [[nodiscard]] static SearchResult failure(const Pool& near, bool is_stuck) {
    return {.miss = Miss{0, near.prevalence, is_stuck}};
  }

  const SearchProblem& problem_;
  const Goal goal_;
  const double spread_;  // the slope of prevalence against its log-odds
  const double least_;
  const double greatest_;
  double position_;
  double variance_;  // of a run times its people, from within the batches
  double freedom_ = 0;
  double slope_ = 0.75;
  double slope_error_ = 0;
  double last_step_ = 0;
  double longest_step_ = 2;
  double narrowing_ = 1;
  std::uint64_t next_run_ = 0;
  std::vector<RunsAtOnce> batches_;
};

}  // namespace

SearchResult search_by_regression(const SearchProblem& problem, double guess, double few_people) {
  RegressionSearch search(problem, guess);
  search.approach(few_people);
  return search.settle();
}

}  // namespace fadeout

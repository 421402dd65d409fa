#include "methods/solve/time_to_solve.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "methods/solve/tasks.hpp"
#include "parallel/threads.hpp"
#include "random/stream.hpp"

namespace fadeout {
namespace {

using solving::Sums;

/// Stands in for the model, once some real runs have been added.
class StandIn {
 public:
  explicit StandIn(const solving::Question& question) : question_(question) {}

  void add(double value, const Sums& sums, double runs) {
    seen_[value].sums += sums;
    seen_[value].runs += runs;
  }

  Sums simulate(double value, double runs, double futures) {
    constexpr double from_past = 0.1;  // a usual share of the variance
    auto [mean, variance] = at(value);
    if (question_.is_probability) mean = std::clamp(mean, 0.0, 1.0);
    if (question_.reading == solving::Reading::yes_or_no) variance = mean * (1 - mean);
    if (futures > 1) variance *= from_past + (1 - from_past) / futures;
    // The sum of three uniform numbers is near enough to a normal one.
    const double noise = 2 * (stream_.uniform() + stream_.uniform() + stream_.uniform()) - 3;
    const double sum = runs * mean + noise * std::sqrt(runs * variance);
    if (question_.reading != solving::Reading::yes_or_no || futures > 1)
      return {sum, sum * sum / runs + (runs - 1) * variance};
    const double count = std::clamp(std::floor(sum + stream_.uniform()), 0.0, runs);
    return {count, count};
  }

 private:
  struct Seen {
    Sums sums;
    double runs = 0;
  };

  /// Returns the mean and the variance of a run, from a line through the nearest values.
  [[nodiscard]] std::pair<double, double> at(double value) const {
    const double range = question_.max - question_.min;
    if (seen_.empty() || seen_.rbegin()->first - seen_.begin()->first < range) {
      // The runs were too slow for a scan, so this takes an answer of ordinary steepness in the
      // middle.
      const double along = (value - question_.min) / range - 0.5;
      const double scale = question_.is_probability ? 1
                           : question_.is_gain      ? question_.target
                                                    : -question_.target;
      return {question_.target + 2 * scale * along,
              question_.reading == solving::Reading::exact ? 0 : scale * scale / 4};
    }
    double weights = 0, xs = 0, ys = 0, xxs = 0, xys = 0,
           variances = 0;  // NOLINT(readability-isolate-declaration)
    for (const auto& [own, seen] : seen_) {
      const double x = (own - value) / range;
      const double y = seen.sums.sum / seen.runs;
      const double weight = seen.runs * std::exp(-200 * x * x);
      weights += weight;
      xs += weight * x;
      ys += weight * y;
      xxs += weight * x * x;
      xys += weight * x * y;
      variances += weight * std::max(seen.sums.squares / seen.runs - y * y, 0.0);
    }
    const double slope = (xys - xs * ys / weights) / (xxs - xs * xs / weights + 1e-12 * weights);
    return {(ys - slope * xs) / weights, variances / weights};
  }

  const solving::Question& question_;
  std::map<double, Seen> seen_;
  Stream stream_{{1}, Purpose::design};
};

double try_search(solving::Context& context, std::size_t point, const Cost& cost,
                  double allowed_seconds) {
  const solving::Question question = context.problem.question();
  StandIn stand_in(question);
  double spent = 0;
  double real_work = 0;
  double all_work = 0;
  solving::search_at(context.problem, point, cost, [&](const std::vector<solving::Piece>& pieces) {
    std::vector<std::vector<Sums>> all;
    for (const solving::Piece& piece : pieces) {
      const auto runs = static_cast<double>(piece.replicates.count);
      const auto futures = static_cast<double>(piece.futures);
      const double work = Cost{cost.run * piece.runs_in_replicate(), cost.setup}.of(
          {piece.samples, piece.replicates});
      all_work += work;
      std::vector<Sums>& own = all.emplace_back(piece.values.size() * piece.samples.count);
      const auto value_of = [&](std::size_t i) { return piece.values[i / piece.samples.count]; };
      if (spent > allowed_seconds) {
        for (std::size_t i = 0; i < own.size(); ++i)
          own[i] = stand_in.simulate(value_of(i), runs, futures);
        continue;
      }
      const Stopwatch clock;
      own = piece.run(context);
      spent += clock.seconds();
      real_work += work;
      for (std::size_t i = 0; piece.futures == 1 && i < own.size(); ++i)
        stand_in.add(value_of(i), own[i], runs);
    }
    return all;
  });
  return spent * all_work / real_work;
}

}  // namespace

double estimate_solving(const SolveProblem& problem, std::span<const Cost> costs) {
  constexpr double allowed_seconds = 1;
  std::vector<std::size_t> points;
  for (std::size_t point = 0; point < problem.points(); ++point) {
    if (!problem.is_fixed(point)) points.push_back(point);
  }
  const std::size_t trials =
      std::min<std::size_t>(points.size(), calibrates_by_simulation(problem.scenario) ? 1 : 4);
  const StopSource never_stop;
  solving::Context context(problem, never_stop);
  double seconds = 0;
  for (std::size_t trial = 0; trial < trials; ++trial) {
    const std::size_t point = points[(2 * trial + 1) * points.size() / (2 * trials)];
    const auto& [low, high] = std::tie(costs[2 * point], costs[2 * point + 1]);
    const Stopwatch calibrating;
    context.settings.at(2 * point, 0);
    seconds += calibrating.seconds();
    seconds +=
        try_search(context, point, {std::max(low.run, high.run), std::max(low.setup, high.setup)},
                   allowed_seconds / static_cast<double>(trials));
  }
  return trials == 0 ? 0
                     : seconds * static_cast<double>(points.size()) / static_cast<double>(trials);
}

}  // namespace fadeout

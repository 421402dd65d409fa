#include "methods/solve/near_bound.hpp"

#include <algorithm>
#include <cmath>

namespace fadeout::solving {
namespace {

/// Some neighbouring values, with their runs pooled.
struct Pool {
  double value;
  double excess;  ///< how far the outcome is past the target, towards the side that is not sure
  double runs;
};

/// Pools neighbours until the excess rises from each to the next (isotonic regression).
std::vector<Pool> rising(std::span<const Pool> tried) {
  std::vector<Pool> pools;
  for (Pool next : tried) {
    for (; !pools.empty() && pools.back().excess >= next.excess; pools.pop_back()) {
      const Pool& last = pools.back();
      const double share = last.runs / (last.runs + next.runs);
      next = {std::lerp(next.value, last.value, share), std::lerp(next.excess, last.excess, share),
              last.runs + next.runs};
    }
    pools.push_back(next);
  }
  return pools;
}

/// `tried` runs from one bound to the other, at which the interval is to be open.
std::optional<Solution> solution_towards(const Question& question, const Trials& trials,
                                         std::span<const TriedValue> tried) {
  const Side sure = trials.side(tried.front().value);
  const double bound = tried.back().value;
  if (sure == Side::unsure || trials.side(bound) != Side::unsure) return std::nullopt;
  const double sign = (sure == Side::fails) == question.wants_more() ? 1 : -1;
  std::vector<Pool> pools;
  for (const TriedValue& one : tried)
    pools.push_back({one.value, sign * (one.outcome.value - question.target), one.runs});
  pools = rising(pools);
  const auto past = std::ranges::find_if(pools, [](const Pool& pool) { return pool.excess > 0; });
  if (past == pools.begin() || past == pools.end()) return std::nullopt;

  const Pool& before = *(past - 1);
  double value =
      std::lerp(before.value, past->value, before.excess / (before.excess - past->excess));
  const bool is_open_above = bound == question.max;
  const bool is_least = is_open_above == (sure == Side::fails);
  if (question.is_whole) value = is_least ? std::ceil(value) : std::floor(value);
  double closed_end = tried.front().value;
  for (const TriedValue& one : tried) {
    if ((one.value < value) == is_open_above &&
        trials.side_beyond_samples(one.value, normal_975) == sure)
      closed_end = one.value;
  }
  return Solution{
      is_open_above ? Interval{value, closed_end, unbounded}
                    : Interval{value, -unbounded, closed_end},
      trials.is_limited_by_samples(bound) ? SolveStatus::few_samples : SolveStatus::few_replicates,
      is_least};
}

}  // namespace

std::optional<Solution> solution_near_bound(const Question& question, const Trials& trials) {
  std::vector<TriedValue> tried = trials.listed();
  if (auto found = solution_towards(question, trials, tried)) return found;
  std::ranges::reverse(tried);
  return solution_towards(question, trials, tried);
}

}  // namespace fadeout::solving

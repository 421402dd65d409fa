// The difference between two means over runs that share their random streams.
#pragma once

#include <algorithm>
#include <cmath>

#include "stats/interval.hpp"

namespace fadeout {

/// Returns the second mean minus the first. first(i) and second(i) give the value of run i, which
/// is 0 or 1 if `are_shares`. If one side has more runs, as under `precision`, its mean uses them
/// all, and the interval allows for the pairs among them.
template <class First, class Second>
Interval paired_difference(std::uint64_t first_count, const First& first,
                           std::uint64_t second_count, const Second& second, bool are_shares) {
  const std::uint64_t pairs = std::min(first_count, second_count);
  RunningMean before;
  RunningMean after;
  RunningMean change;
  double gained = 0;
  double lost = 0;
  for (std::uint64_t i = 0; i < pairs; ++i) {
    const double a = first(i);
    const double b = second(i);
    before.add(a);
    after.add(b);
    change.add(b - a);
    gained += b > a ? 1 : 0;
    lost += b < a ? 1 : 0;
  }
  if (first_count == second_count)
    return are_shares ? paired_shares(gained, lost, change.count()) : change.interval();

  const double spread = std::sqrt(before.variance() * after.variance());
  const double among_pairs =
      spread > 0 ? (before.variance() + after.variance() - change.variance()) / (2 * spread) : 0;
  for (std::uint64_t i = pairs; i < first_count; ++i) before.add(first(i));
  for (std::uint64_t i = pairs; i < second_count; ++i) after.add(second(i));
  const auto interval = [&](const RunningMean& all) {
    return are_shares ? wilson(all.mean(), all.count()) : all.interval();
  };
  return difference_of(
      interval(before), interval(after),
      among_pairs * std::sqrt(change.count() / std::max(before.count(), after.count())));
}

}  // namespace fadeout

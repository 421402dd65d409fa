#include "simulation/net_use.hpp"

#include <numbers>
#include <utility>

#include "random/stable_math.hpp"

namespace fadeout {

double Retention::beyond(double time) const {
  if (shape == 0) return stable::exp(-time / days);
  const double room = days * days * (1 + shape / std::numbers::ln2) - time * time;
  return room > 0 ? stable::exp(-shape * time * time / room) : 0;
}

// A person has the net of the last round that reached them, if they have kept it. The time for
// which they keep it is rounded to whole days, which gives the half.
double expected_use(std::span<const NetRound> all, int day) {
  double use = 0;
  for (const NetRound& one : all) {
    if (one.day > day) break;
    use += one.coverage * (one.retention.beyond(day - one.day + 0.5) - use);
  }
  return use;
}

UseRange range_of_use(std::span<NetRound> all, std::size_t chosen, int day) {
  const double coverage = std::exchange(all[chosen].coverage, 0);
  const double least = expected_use(all, day);
  all[chosen].coverage = 1;
  const double most = expected_use(all, day);
  all[chosen].coverage = coverage;
  return {least, most};
}

}  // namespace fadeout

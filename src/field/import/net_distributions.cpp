#include "field/import/net_distributions.hpp"

#include <algorithm>

namespace fadeout::importing {

void meet_targets(std::span<NetRound> rounds, std::span<const double> greatest,
                  std::span<const UseTarget> targets) {
  for (std::size_t i = 0; i < rounds.size(); ++i) {
    const auto target = std::ranges::lower_bound(targets, rounds[i].day, {}, &UseTarget::day);
    if (target == targets.end()) return;
    const double wanted = range_of_use(rounds, i, target->day).coverage_for(target->use);
    rounds[i].coverage = std::clamp(wanted, rounds[i].coverage, greatest[i]);
  }
}

void meet_targets_as_netz(std::span<NetRound> rounds, std::span<const double> greatest,
                          std::span<const UseTarget> targets) {
  double use = 0;
  int since = 0;
  for (std::size_t i = 0; NetRound & round : rounds) {
    const auto target = std::ranges::lower_bound(targets, round.day, {}, &UseTarget::day);
    if (target == targets.end()) return;
    const double before = use * round.retention.beyond(round.day - since);
    const double kept = round.retention.beyond(target->day - round.day);
    if (kept > 0 && before < 1)
      round.coverage =
          std::clamp(1 - (1 - target->use / kept) / (1 - before), round.coverage, greatest[i]);
    ++i;
    if (round.coverage == 0) continue;
    use = before + round.coverage * (1 - before);
    since = round.day;
  }
}

}  // namespace fadeout::importing

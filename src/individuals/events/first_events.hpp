// Finds the people to whom something happens in a day, without a draw for each person.
#pragma once

#include <cstdint>

namespace fadeout::individuals {

/// Suppose that events befall each of people `first` to `end` - 1 at a `rate`. This calls
/// visit(person, time) for all who have one within the day, in order, with the time of their first.
///
/// Lay the people's days end to end. The wait until the next event is then exponential: its whole
/// part counts the people without one, and its fraction is the time. Someone whose own rate is only
/// a share of `rate` has an event if the time is below that share.
template <class Random, class Visit>
[[gnu::always_inline]] inline void for_each_first_event(Random& random, double rate,
                                                        std::uint32_t first, std::uint32_t end,
                                                        const Visit& visit) {
  if (!(rate > 0) || first >= end) return;
  // Most days of a small group have no event, and are told without a logarithm or a division.
  const double longest = rate * (end - first) * (1 + 1e-9);
  double exponential = random.exponential_below(longest);
  if (exponential >= longest) return;
  const double spacing = 1 / rate;
  for (std::uint32_t person = first;; exponential = random.exponential()) {
    const double wait = exponential * spacing;
    if (!(wait < end - person)) return;
    const auto passed = static_cast<std::uint32_t>(wait);
    person += passed;
    visit(person, wait - passed);
    if (++person == end) return;
  }
}

}  // namespace fadeout::individuals

// Deaths, and the newborns who replace the dead.
#pragma once

#include <vector>

#include "models/imperial/events/people.hpp"

namespace fadeout::imperial {

/// Draws who dies on the day of this morning, and the mother of each newborn.
void draw_newborns(People& people, const Demography& demography, Stream& stream,
                   std::vector<Newborn>& newborns);

/// Calls visit(who) in order for everyone from `first` to `end` - 1 whose age on `day` is in a
/// band. It passes over most people in vectors, if the band is narrow.
template <class Visit>
void for_each_of_age(std::span<const std::int32_t> births, std::uint32_t first, std::uint32_t end,
                     AgeBand ages, int day, const Visit& visit) {
  constexpr std::uint32_t piece = 64;
  for (; first < end; first += piece) {
    const std::uint32_t last = std::min(first + piece, end);
    int found = 0;
    for (const std::int32_t birth : births.subspan(first, last - first))
      found |= static_cast<int>(ages.holds(day - birth));
    for (std::uint32_t who = first; found != 0 && who < last; ++who) {
      if (ages.holds(day - births[who])) visit(who);
    }
  }
}

}  // namespace fadeout::imperial

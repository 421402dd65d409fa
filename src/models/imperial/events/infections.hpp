// What a day's infections do: they boost immunity, may cause disease, and may be treated.
#pragma once

#include <array>
#include <span>

#include "models/imperial/events/exposure.hpp"

namespace fadeout::imperial {

/// The context of one day in one place.
struct Day {
  const Plan& plan;
  const PlacePlan& place;
  const Agenda& agenda;
  const Bites& bites;
  Totals& totals;
  DayBook& today;
  std::span<BandCounts> bands;  ///< for each of Plan::ages
};

void infect(People& people, std::span<const Infection> infections, const Day& day,
            BulkStream& stream);

/// Takes the people who are still due to move into their next state.
void move_on(People& people, std::span<const std::uint32_t> movers, int day);

}  // namespace fadeout::imperial

// Finds the few people to whom anything can happen on a day.
//
// They are the bitten, and those whom a random byte or an exposure elsewhere picks out. The chance
// of a pick is at least that of a relapse, an import, a move or the loss of a batch, and
// infections.cpp turns the excess down. Comparing the bytes takes a tenth of a nanosecond each, and
// leaves people in the order of their addresses.
#pragma once

#include "models/vivax/people.hpp"

namespace fadeout::individuals::vivax {

struct Visit {
  std::uint32_t who;
  std::uint32_t bites;
};

/// It holds nothing from one call to the next, so one serves any number of places.
class Visits {
 public:
  /// Returns each person at most once. Every one of them must then be updated.
  std::span<const Visit> draw(People& people, const Day& day);

 private:
  struct Candidate {
    std::uint32_t who;
    double time;
  };

  void add_bitten(const People& people, const Day& day);
  void add_travellers(const People& people, const Day& day);
  void add_picked(std::span<const std::uint8_t> limits, BulkStream& stream);

  std::vector<RelativeRate> relative_rates_;  // by cohort
  std::vector<Candidate> candidates_;
  std::vector<Visit> visits_;
};

}  // namespace fadeout::individuals::vivax

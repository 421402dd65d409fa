// Deaths, and the newborns who replace the dead.
#pragma once

#include "individuals/events/ages.hpp"
#include "individuals/events/first_events.hpp"
#include "individuals/events/residents.hpp"

namespace fadeout::individuals {

struct Newborn {
  std::uint32_t who;               ///< the person whom they replace
  std::array<double, 2> maternal;  ///< the two immunities that the parasite lets a mother pass on
};

/// One person in sixty is of a mother's age, so guessing soon finds one in a large group. If it
/// does not, the search that follows chooses just as evenly.
template <class People>
[[gnu::noinline]] std::uint32_t draw_mother(const People& people, std::size_t group,
                                            Stream& stream) {
  const std::uint32_t first = people.group_start(group);
  const std::uint32_t end = people.group_start(group + 1);
  const int day = people.morning();
  for (std::uint32_t guesses = (end - first) / 2; guesses > 0; --guesses) {
    const auto who = static_cast<std::uint32_t>(first + stream.below(end - first));
    if (mothers_ages.holds(day - people.births()[who])) return who;
  }
  std::vector<std::uint32_t> mothers;
  for_each_of_age(people.births(), first, end, mothers_ages, day,
                  [&](std::uint32_t who) { mothers.push_back(who); });
  return mothers.empty() ? static_cast<std::uint32_t>(stream.below(people.size()))
                         : mothers[stream.below(mothers.size())];
}

template <class People>
[[gnu::noinline]] void add_newborn(const People& people, std::uint32_t who, Stream& stream,
                                   std::vector<Newborn>& newborns) {
  newborns.push_back(
      {who, people.maternal_immunity(draw_mother(people, people.persons[who].group, stream))});
}

/// Draws who dies on the day of this morning, and the mother of each newborn.
template <class People>
[[gnu::always_inline]] inline void draw_newborns(People& people, const Demography& demography,
                                                 Stream& stream, std::vector<Newborn>& newborns) {
  const auto die = [&](std::uint32_t who) { add_newborn(people, who, stream, newborns); };
  newborns.clear();
  if (!demography.is_by_age()) {
    return for_each_first_event(stream, people.human_tables().death_rate, 0, people.size(),
                                [&](std::uint32_t who, double /*time*/) { die(who); });
  }
  const int day = people.morning();
  const DeathRates& rates = demography.on(day);
  for_each_first_event(stream, rates.highest_hazard, 0, people.size(),
                       [&](std::uint32_t who, double time) {
                         const int age = day - people.births()[who];
                         if (age <= rates.oldest() && time < rates.at(age).share) die(who);
                       });
  if (people.has_anyone_over(rates.oldest()))
    for_each_of_age(people.births(), 0, people.size(), {.from = rates.oldest() + 1}, day, die);
}

}  // namespace fadeout::individuals

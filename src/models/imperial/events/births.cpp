#include "models/imperial/events/births.hpp"

#include "models/imperial/events/first_events.hpp"

namespace fadeout::imperial {
namespace {

/// One person in sixty is of a mother's age, so guessing soon finds one in a large group. If it
/// does not, the search that follows chooses just as evenly.
std::uint32_t draw_mother(const People& people, std::size_t group, Stream& stream) {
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

}  // namespace

void draw_newborns(People& people, const Demography& demography, Stream& stream,
                   std::vector<Newborn>& newborns) {
  const HumanTables& tables = people.tables();
  const int day = people.morning();
  const auto die = [&](std::uint32_t who) {
    const Disease& mother = people.diseases[draw_mother(people, people.persons[who].group, stream)];
    newborns.push_back({who,
                        tables.human.clinical_maternal_share * mother.clinical_immunity *
                            tables.clinical[day - 1 - mother.clinical_boost_day],
                        tables.human.severe_maternal_share * mother.severe_immunity *
                            tables.severe[day - 1 - mother.severe_boost_day]});
  };
  newborns.clear();
  if (!demography.is_by_age()) {
    return for_each_first_event(stream, tables.death_rate, 0, people.size(),
                                [&](std::uint32_t who, double /*time*/) { die(who); });
  }
  const DeathRates& rates = demography.on(day);
  for_each_first_event(stream, rates.highest_hazard, 0, people.size(),
                       [&](std::uint32_t who, double time) {
                         const int age = day - people.births()[who];
                         if (age <= rates.oldest() && time < rates.at(age).share) die(who);
                       });
  if (people.has_anyone_over(rates.oldest()))
    for_each_of_age(people.births(), 0, people.size(), {.from = rates.oldest() + 1}, day, die);
}

}  // namespace fadeout::imperial

// Draws whom a place's tests find, in a time that follows the number of tests.
#pragma once

#include <algorithm>
#include <vector>

#include "individuals/events/births.hpp"

namespace fadeout::individuals {

/// Returns whether a test finds someone, as they are this morning.
template <class People>
bool is_found(const People& people, std::uint32_t who, const CaseDetection& test, Stream& stream) {
  if (people.persons[who].state == State::susceptible) return false;
  return stream.chance(test.sensitivity * (test.is_by_pcr ? 1 : people.chance_of_positive(who)));
}

/// Returns how many are infected among those whom one search tests. They are drawn one by one and
/// without replacement, each with their weight.
inline std::uint32_t infected_among(const CaseDetection::Search& search, double infected,
                                    double others, Stream& stream) {
  std::uint32_t count = 0;
  for (int test = 0; test < search.tests && infected > 0; ++test) {
    const double weight = search.targeting_ratio * infected;
    if (stream.uniform() * (weight + others) < weight) {
      ++count;
      --infected;
    } else {
      --others;
    }
  }
  return count;
}

inline void remove_repeats(std::vector<std::uint32_t>& list) {
  std::ranges::sort(list);
  list.erase(std::ranges::unique(list).begin(), list.end());
}

/// Returns, in order and each once, those who are found by the searches near some cases. Only the
/// infected among the tested are chosen, since a test does nothing to anyone else.
template <class People>
std::vector<std::uint32_t> found_near(const People& people, const CaseDetection& test,
                                      const CaseDetection::Search& search, std::int32_t cases,
                                      Stream& stream) {
  const auto infected = static_cast<double>(people.infected());
  std::vector<std::uint32_t> found;
  std::vector<std::uint32_t> tested;
  for (std::int32_t i = 0; i < cases; ++i) {
    const std::uint32_t count = infected_among(search, infected, people.size() - infected, stream);
    tested.clear();
    while (tested.size() < count) {
      // If few people are infected, each takes many guesses, but is as seldom tested.
      while (tested.size() < count) {
        const auto who = static_cast<std::uint32_t>(stream.below(people.size()));
        if (people.persons[who].state != State::susceptible) tested.push_back(who);
      }
      remove_repeats(tested);
    }
    for (const std::uint32_t who : tested) {
      if (is_found(people, who, test, stream)) found.push_back(who);
    }
  }
  remove_repeats(found);
  return found;
}

}  // namespace fadeout::individuals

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

/// Returns, each once, those who are found by the searches near some cases. Only the infected among
/// the tested are chosen, since a test does nothing to anyone else.
template <class People>
std::vector<std::uint32_t> found_near(const People& people, const CaseDetection& test,
                                      const CaseDetection::Search& search, std::int32_t cases,
                                      Stream& stream) {
  struct Marks {
    bool is_tested : 1;  // in the present search
    bool is_found : 1;
  };
  // All marks are off between calls, so the places of a thread share them.
  thread_local std::vector<Marks> shared;
  shared.resize(std::max<std::size_t>(shared.size(), people.size()));
  Marks* const marks = shared.data();
  const auto infected = static_cast<double>(people.infected());
  std::vector<std::uint32_t> found;
  std::vector<std::uint32_t> tested;
  for (std::int32_t i = 0; i < cases; ++i) {
    const std::uint32_t count = infected_among(search, infected, people.size() - infected, stream);
    // If few people are infected, each takes many guesses, but is as seldom tested.
    for (tested.clear(); tested.size() < count;) {
      const auto who = static_cast<std::uint32_t>(stream.below(people.size()));
      if (people.persons[who].state == State::susceptible || marks[who].is_tested) continue;
      marks[who].is_tested = true;
      tested.push_back(who);
    }
    for (const std::uint32_t who : tested) {
      marks[who].is_tested = false;
      if (marks[who].is_found || !is_found(people, who, test, stream)) continue;
      marks[who].is_found = true;
      found.push_back(who);
    }
  }
  for (const std::uint32_t who : found) marks[who].is_found = false;
  return found;
}

}  // namespace fadeout::individuals

#include "individuals/events/ages.hpp"

#include "random/simd.hpp"

namespace fadeout::individuals {

void count_by_age(std::span<const std::int32_t> births, int morning, ByAgeGroup& people) {
  vectorised([&people, births, morning] {
    std::int32_t youngest = 0;
    std::int32_t oldest = 0;
    for (const std::int32_t birth : births) {
      youngest += morning - birth < burden_group_starts[1] ? 1 : 0;
      oldest += morning - birth >= burden_group_starts[2] ? 1 : 0;
    }
    people[0] += youngest;
    people[1] += static_cast<double>(births.size()) - youngest - oldest;
    people[2] += oldest;
  });
}

void count_in_band(std::span<const std::int32_t> births, int morning, int since, AgeBand ages,
                   BandCounts& counts) {
  vectorised([&counts, births, ages, morning, since] {
    std::int32_t people = 0;
    std::int64_t days = 0;
    for (const std::int32_t birth : births) {
      people += ages.holds(morning - birth) ? 1 : 0;
      days += days_in_band(ages, birth, since, morning - 1);
    }
    counts.people += people;
    counts.person_days += static_cast<double>(days);
  });
}

}  // namespace fadeout::individuals

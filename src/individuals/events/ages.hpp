// Counts people by age, in passes over their days of birth.
#pragma once

#include "individuals/village.hpp"

namespace fadeout::individuals {

/// Returns how many of the days after `since`, up to `last`, someone began in a band of age.
inline std::int32_t days_in_band(const AgeBand& ages, std::int32_t birth, int since, int last) {
  return std::max(
      std::min(last + 1, birth + ages.to) - std::max(since + 1, birth + std::max(ages.from, 1)), 0);
}

/// Adds the people of each of `burden_ages` on a morning.
void count_by_age(std::span<const std::int32_t> births, int morning, ByAgeGroup& people);

/// Adds a band's people on a morning, and the days after `since` that they have spent in it.
void count_in_band(std::span<const std::int32_t> births, int morning, int since, AgeBand ages,
                   BandCounts& counts);

}  // namespace fadeout::individuals

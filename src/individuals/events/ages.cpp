#include "individuals/events/ages.hpp"

#include <utility>

#include "random/simd.hpp"

namespace fadeout::individuals {

std::size_t list_of_age(std::span<const std::int32_t> births, std::uint32_t first, AgeBand ages,
                        int day, std::uint32_t* out) {
  alignas(64) std::array<std::uint8_t, max_flags> flags;
  vectorised([&flags, births, ages, day] {
    const std::span<const std::int32_t> own = births;
    const AgeBand band = ages;
    const int today = day;
    std::uint8_t* const flag = flags.data();
#pragma GCC ivdep
    for (std::size_t i = 0; i < own.size(); ++i) flag[i] = band.holds(today - own[i]) ? 1 : 0;
  });
  return list_flagged(flags.data(), births.size(), first, out);
}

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

void AgeCalendar::start(std::span<const AgeBand> ages, std::span<const std::int32_t> births,
                        int morning) {
  bands_.clear();
  for (const AgeBand& band : ages) bands_.push_back({band});
  first_day_ = morning;
  fill_page(births);
}

void AgeCalendar::turn_page(std::span<const std::int32_t> births) {
  count_up_to(page_days);
  first_day_ += page_days;
  fill_page(births);
}

void AgeCalendar::fill_page(std::span<const std::int32_t> births) {
  counted_ = 0;
  for (Band& band : bands_) {
    band.people = 0;
    band.changes.fill(0);
    for (const auto& [age, change] : {std::pair(band.ages.from, 1), std::pair(band.ages.to, -1)}) {
      const int latest_birth = first_day_ - age;  // of those who have reached that age
      std::int32_t older = 0;
      vectorised([&older, births, latest_birth] {
        std::int32_t count = 0;
        for (const std::int32_t birth : births) count += birth <= latest_birth ? 1 : 0;
        older = count;
      });
      band.changes[0] += change * older;
      if (older == std::ssize(births)) continue;
      for_each_of_age(births, 0, static_cast<std::uint32_t>(births.size()),
                      {age - page_days + 1, age}, first_day_, [&, by = change](std::uint32_t who) {
                        band.changes[static_cast<std::size_t>(births[who] - latest_birth)] += by;
                      });
    }
  }
}

void AgeCalendar::replace(std::int32_t birth, int morning) {
  const auto entry_of = [&](int day) {
    return static_cast<std::size_t>(std::min(std::max(day, morning) - first_day_, page_days));
  };
  for (Band& band : bands_) {
    for (const auto& [born, change] : {std::pair(birth, -1), std::pair(morning - 1, 1)}) {
      band.changes[entry_of(born + band.ages.from)] += change;
      band.changes[entry_of(born + band.ages.to)] -= change;
    }
  }
}

void AgeCalendar::count_up_to(int entry) {
  for (Band& band : bands_) {
    for (int day = counted_; day < entry; ++day)
      band.person_days += band.people += band.changes[static_cast<std::size_t>(day)];
  }
  counted_ = entry;
}

void AgeCalendar::read(int morning, std::span<BandCounts> bands) {
  count_up_to(morning - first_day_);
  for (std::size_t i = 0; i < bands.size(); ++i) {
    Band& own = bands_[i];
    bands[i].people +=
        static_cast<double>(own.people + own.changes[static_cast<std::size_t>(counted_)]);
    bands[i].person_days += static_cast<double>(std::exchange(own.person_days, 0));
  }
}

}  // namespace fadeout::individuals

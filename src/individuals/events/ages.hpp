// Counts people by age.
#pragma once

#include <algorithm>

#include "individuals/village.hpp"
#include "random/flags.hpp"

namespace fadeout::individuals {

/// Lists those of at most `max_flags` people whose age on `day` is in a band, as list_flagged()
/// does.
std::size_t list_of_age(std::span<const std::int32_t> births, std::uint32_t first, AgeBand ages,
                        int day, std::uint32_t* out);

/// Calls visit(who) in order for everyone from `first` to `end` - 1 whose age on `day` is in a
/// band.
template <class Visit>
void for_each_of_age(std::span<const std::int32_t> births, std::uint32_t first, std::uint32_t end,
                     AgeBand ages, int day, const Visit& visit) {
  std::array<std::uint32_t, max_flags + flag_group> listed;
  for (; first < end; first += max_flags) {
    const std::size_t count =
        list_of_age(births.subspan(first, std::min<std::size_t>(max_flags, end - first)), first,
                    ages, day, listed.data());
    for (const std::uint32_t who : std::span(listed).first(count)) visit(who);
  }
}

/// Adds the people of each of `burden_ages` on a morning.
void count_by_age(std::span<const std::int32_t> births, int morning, ByAgeGroup& people);

/// Counts the people in some bands of age. One pass over all finds who enters or leaves each band
/// on each morning of a page of the calendar. After that, only a death changes anything.
class AgeCalendar {
 public:
  void start(std::span<const AgeBand> ages, std::span<const std::int32_t> births, int morning);

  /// Call it on every morning, before any replace().
  void keep_up(std::span<const std::int32_t> births, int morning) {
    if (morning == first_day_ + page_days) [[unlikely]]
      turn_page(births);
  }

  /// Notes that someone died on the day before a morning, and that a child was born.
  void replace(std::int32_t birth, int morning);

  /// Adds each band's people on a morning, and its person-days since the previous reading.
  void read(int morning, std::span<BandCounts> bands);

 private:
  static constexpr int page_days = 256;

  struct Band {
    AgeBand ages;
    /// The last entry takes what happens after the page.
    std::array<std::int32_t, page_days + 1> changes;
    std::int64_t people = 0;  // on the morning before `counted_`
    std::int64_t person_days = 0;
  };

  void turn_page(std::span<const std::int32_t> births);
  void fill_page(std::span<const std::int32_t> births);
  /// Adds up the changes and the person-days before an entry of the page.
  void count_up_to(int entry);

  std::vector<Band> bands_;
  int first_day_ = 0;  // of the page
  int counted_ = 0;
};

}  // namespace fadeout::individuals

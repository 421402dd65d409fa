// Counts people by age group and state on each output day, and updates the counts as they move.
//
// The boundaries of all age groups cut the ages into bands. A change in a person's state is booked
// (recorded for the day on which it shows) in their band of that day. It is passed on to the next
// band on each later day on which their age crosses a boundary, here called a birthday. So changes
// may come in any order. Birthdays are booked only up to a horizon that moves ahead of the run, so
// that one change has few of them.
#pragma once

#include <cmath>

#include "compartments/events/selector.hpp"
#include "compartments/observables.hpp"

namespace fadeout {

template <CompartmentModel M>
class AgeCounts {
 public:
  void prepare(const OutputSpec& outputs) {
    const auto in_days = [](double years) {
      return static_cast<int>(std::lround(years * days_per_year));
    };
    ends_.clear();
    groups_.clear();
    if (outputs.ages.empty()) return;
    for (const AgeGroup& group : outputs.ages) {
      ends_.insert(ends_.end(), {in_days(group.from), in_days(group.to)});
    }
    std::erase(ends_, 0);
    std::ranges::sort(ends_);
    ends_.erase(std::ranges::unique(ends_).begin(), ends_.end());
    ends_.push_back(endless);
    band_of_age_.clear();
    for (std::size_t band = 0; band + 1 < ends_.size(); ++band) {
      band_of_age_.resize(static_cast<std::size_t>(ends_[band]), static_cast<std::uint8_t>(band));
    }
    band_of_age_.push_back(static_cast<std::uint8_t>(ends_.size() - 1));
    for (const AgeGroup& group : outputs.ages) {
      groups_.emplace_back(band_of(in_days(group.from)), band_of(in_days(group.to)));
    }
    row_of_day_.clear();
    for (std::size_t row = 0; const int day : outputs.days) {
      row_of_day_.resize(static_cast<std::size_t>(day) + 1, static_cast<std::uint32_t>(row));
      row += ends_.size();
    }
    // Changes after the last day go to a row that is never read.
    row_of_day_.push_back(static_cast<std::uint32_t>(outputs.days.size() * ends_.size()));
    changes_.resize(row_of_day_.back() + ends_.size());
  }

  [[nodiscard]] bool is_used() const { return !groups_.empty(); }

  /// Counts the people of day 0.
  void start(const Community<M>& people) {
    std::ranges::fill(changes_, Members{});
    horizon_ = 0;
    for (Person person = 0; person < people.size(); ++person) {
      changes_[band_of(-people.born[person])] += one_in[people.state[person]];
    }
  }

  /// This stands for the state of someone who is not born yet, or has died.
  static constexpr std::size_t absent = M::states.size();

  /// Records that from `day` on, the person who was born on day `born` is in state `to` instead of
  /// `from`.
  void book(int born, int day, std::size_t from, std::size_t to) {
    Members change = one_in[to];
    change -= one_in[from];
    std::size_t band = band_of(day - born);
    on(day)[band] += change;
    for (; ends_[band] <= horizon_ - born; ++band) pass_on(born + ends_[band], band, change);
  }

  /// Books the birthdays up to `day` at least. state_on(person, day) gives a person's state as it
  /// has been booked so far.
  template <class StateOn>
  void book_birthdays(int day, const std::vector<std::int32_t>& born, Selector& selector,
                      const StateOn& state_on) {
    if (day <= horizon_) return;
    constexpr std::uint32_t days_at_once = 128;
    for (std::size_t band = 0; band + 1 < ends_.size(); ++band) {
      selector.select(
          born.size(),
          [birth = born.data(), first = horizon_ + 1 - ends_[band]](std::size_t person) {
            return static_cast<std::uint32_t>(birth[person] - first) < days_at_once;
          },
          [&](std::span<const Person> listed) {
            for (const Person person : listed) {
              const int birthday = born[person] + ends_[band];
              pass_on(birthday, band, one_in[state_on(person, birthday - 1)]);
            }
          });
    }
    horizon_ += static_cast<int>(days_at_once);
  }

  /// Writes the age groups' channels of one output day. Call it for each snapshot in turn, once the
  /// run is over.
  void read(const Plan<M>& plan, const OutputSpec& outputs, std::size_t snapshot, double* out,
            std::size_t stride) {
    Members* bands = &changes_[snapshot * ends_.size()];
    // The running sums over bands let each group be one difference.
    std::array<Members, 256> younger;
    younger[0] = {};
    for (std::size_t band = 0; band < ends_.size(); ++band) {
      if (snapshot > 0) bands[band] += (bands - ends_.size())[band];
      (younger[band + 1] = younger[band]) += bands[band];
    }
    double* channel = out + outputs.age_channel(0) * stride;
    for (const auto& [first, last] : groups_) {
      Members members = younger[last];
      members -= younger[first];
      PerState<M, std::int32_t> cases{};
      unrolled<M::states.size()>([&](auto state) {
        if constexpr (is_overt<M>(state)) cases[state] = members.counts[place_of(state)];
      });
      const std::int32_t size = members.counts[0];
      channel[0] = size > 0 ? found_positive<M>(plan.detection, cases) / size : 0;
      channel[stride] = size > 0 ? 0 : 1;
      channel += 2 * stride;
    }
  }

 private:
  static constexpr int endless = std::numeric_limits<int>::max();

  static constexpr std::size_t place_of(std::size_t overt_state) {
    return 1 + rank_of<M>(Role::infectious, overt_state) + rank_of<M>(Role::positive, overt_state);
  }

  /// The number of people in a band, followed by the number in each overt state.
  struct Members {
    static constexpr std::size_t size = place_of(M::states.size());
    alignas(std::bit_ceil(4 * size)) std::array<std::int32_t, size> counts;

    Members& operator+=(Members other) {
      for (std::size_t i = 0; i < size; ++i) counts[i] += other.counts[i];
      return *this;
    }
    Members& operator-=(Members other) {
      for (std::size_t i = 0; i < size; ++i) counts[i] -= other.counts[i];
      return *this;
    }
  };

  static constexpr auto one_in = [] {
    std::array<Members, absent + 1> table{};
    for (std::size_t state = 0; state < absent; ++state) {
      table[state].counts[0] = 1;
      if (is_overt<M>(state)) table[state].counts[place_of(state)] = 1;
    }
    return table;
  }();

  [[nodiscard]] std::size_t band_of(int age) const {
    return band_of_age_[std::min(static_cast<std::size_t>(age), band_of_age_.size() - 1)];
  }

  /// Returns the bands of the first output day that is not before `day`.
  Members* on(int day) {
    return &changes_[row_of_day_[std::min(static_cast<std::size_t>(day), row_of_day_.size() - 1)]];
  }

  void pass_on(int birthday, std::size_t band, Members change) {
    Members* bands = on(birthday);
    bands[band] -= change;
    bands[band + 1] += change;
  }

  std::vector<int> ends_;  // the first age in days beyond each band
  std::vector<std::uint8_t> band_of_age_;
  std::vector<std::pair<std::size_t, std::size_t>> groups_;  // first band, and the one after last
  std::vector<std::uint32_t> row_of_day_;
  std::vector<Members> changes_;  // by output day, then band
  int horizon_ = 0;
};

}  // namespace fadeout

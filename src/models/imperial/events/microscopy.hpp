// The asymptomatic cases, as microscopy sees them.
//
// Counting them takes a pass over all. So a bound on the count is kept from day to day, and tells
// the days on which the count could be a new peak. If counts come on most days, one pass gives
// those of the next few, and after that only the cases that come or go are looked at.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "individuals/village.hpp"
#include "models/imperial/tables.hpp"

namespace fadeout::individuals::imperial {

/// An entry in the list of a state.
struct Case {
  /// Only an asymptomatic case has one. Everyone's shrinks at one rate, so it is stored divided by
  /// a clock that does too.
  double concealment;
  std::int32_t birth;
  std::uint32_t who;
};

/// It must be told of every change to the list of asymptomatic cases, which is `cases` below.
class Microscopy {
 public:
  /// Here and below, figures are those of the morning of `day`.
  void start(const Tables& tables, int day);
  void follow(const Tables& tables) { tables_ = &tables; }
  void next_morning(std::span<Case> cases) {
    ++day_;
    clock_ *= daily_factor_;
    if (clock_ < least_clock) [[unlikely]]
      set_clock_back(cases);
    per_clock_ = 1 / clock_;
    at_most_ =
        cases.empty() ? 0 : at_most_ + fastest_rise_ * static_cast<double>(std::ssize(cases));
  }

  /// Gives a new case their concealment.
  void add(Case& one, double concealment) {
    one.concealment = concealment * per_clock_;
    at_most_ += chance(one);
    note(come_, one);
  }

  /// A new infection never lowers immunity, so the bound still holds.
  [[gnu::always_inline]] void renew(Case& one, double concealment) {
    note(gone_, one);
    one.concealment = concealment * per_clock_;
    note(come_, one);
  }

  void remove(const Case& one) {
    at_most_ -= chance(one);
    note(gone_, one);
  }

  /// Returns the chance that a case is found.
  [[nodiscard]] double chance(const Case& one) const {
    return detection_chance(tables_->human, one.concealment * clock_,
                            tables_->detection_weight[static_cast<std::size_t>(day_ - one.birth)]);
  }

  /// Returns the factor by which concealment shrinks in a day.
  [[nodiscard]] double daily_factor() const { return daily_factor_; }

  /// Returns the sum of those chances. It adds the cases of each band of age to its counts.
  double count(std::span<const Case> cases, std::span<const AgeBand> ages,
               std::span<BandCounts> bands);

  [[nodiscard]] double count_at_most(std::span<const Case> cases) const {
    return at_most_ + 1e-6 * static_cast<double>(std::ssize(cases));
  }

 private:
  static constexpr std::size_t days_ahead = 8;
  static constexpr double least_clock = 1e-3;

  struct Changes {
    std::vector<Case> room;
    std::size_t count = 0;

    std::span<const Case> take() { return {room.data(), std::exchange(count, 0)}; }
  };

  /// The cases of one band of age on some days in a row, and the sum of their chances in whole
  /// units. Whole numbers give the same sum in any order, and so at every width of vector.
  struct Sums {
    std::array<std::int64_t, days_ahead> cases{};
    std::array<std::int64_t, days_ahead> positive{};
  };

  void set_clock_back(std::span<Case> cases);

  [[gnu::always_inline]] void note(Changes& changes, const Case& one) const {
    if (day_ >= outlook_end_) return;
    if (changes.count == changes.room.size()) [[unlikely]]
      changes.room.resize(2 * changes.count + 16);
    changes.room[changes.count++] = {one.concealment, one.birth, 0};
  }

  /// Adds `sign` times some cases to the sums of `Days` days from today, which is entry `today`.
  /// The first sums are of all ages.
  template <std::size_t Days>
  void add_up(std::span<const Case> cases, std::span<const AgeBand> ages, std::int64_t sign,
              std::span<Sums> sums, std::size_t today) const;
  void look_ahead(std::span<const Case> cases, std::span<const AgeBand> ages);

  const Tables* tables_ = nullptr;
  int day_ = 0;
  double clock_ = 1;
  double per_clock_ = 1;
  double daily_factor_ = 1;
  double fastest_rise_ = 0;  // of a chance, in a day
  double at_most_ = 0;

  std::array<int, 2> counted_on_{};  // the latest count without bands of age, and with them
  int outlook_first_ = 0;
  int outlook_end_ = 0;
  std::vector<AgeBand> outlook_ages_;
  std::vector<Sums> outlook_;
  Changes come_, gone_;  // since the outlook was last brought up to date
};

}  // namespace fadeout::individuals::imperial

// The asymptomatic cases, as microscopy sees them.
//
// Counting them takes a pass over all. So a bound on the count is kept from day to day, and tells
// the days on which the count could be a new peak. If counts come on most days, one pass gives
// those of the next few, and after that only the cases that come or go are looked at.
#pragma once

#include <span>
#include <vector>

#include "individuals/village.hpp"
#include "models/imperial/tables.hpp"

namespace fadeout::individuals::imperial {

struct HiddenCase {
  /// Everyone's shrinks at one rate, so it is stored divided by a clock that does too.
  double concealment;
  std::int32_t birth;
};

class Microscopy {
 public:
  /// Here and below, figures are those of the morning of `day`.
  void start(const Tables& tables, int day);
  void follow(const Tables& tables) { tables_ = &tables; }
  void next_morning() {
    ++day_;
    clock_ *= daily_factor_;
    if (clock_ < least_clock) [[unlikely]]
      set_clock_back();
    per_clock_ = 1 / clock_;
    at_most_ = cases_.empty() ? 0 : at_most_ + fastest_rise_ * size();
  }

  /// The cases have the positions that they have in People's list.
  void append(std::int32_t birth, double concealment) {
    const HiddenCase one{concealment * per_clock_, birth};
    cases_.push_back(one);
    at_most_ += chance_of(one);
    note(come_, one);
  }

  /// A new infection never lowers immunity, so the bound still holds.
  void renew(std::size_t position, double concealment) {
    HiddenCase& one = cases_[position];
    note(gone_, one);
    one.concealment = concealment * per_clock_;
    note(come_, one);
  }

  /// Removes a case, and gives its position to the last.
  void remove(std::size_t position) {
    at_most_ -= chance(position);
    note(gone_, cases_[position]);
    cases_[position] = cases_.back();
    cases_.pop_back();
  }

  /// Returns the chance that a case is found.
  [[nodiscard]] double chance(std::size_t position) const { return chance_of(cases_[position]); }

  /// Returns the factor by which concealment shrinks in a day.
  [[nodiscard]] double daily_factor() const { return daily_factor_; }

  /// Returns the sum of those chances. It adds the cases of each band of age to its counts.
  double count(std::span<const AgeBand> ages = {}, std::span<BandCounts> bands = {});

  [[nodiscard]] double count_at_most() const { return at_most_ + 1e-6 * size(); }

 private:
  using Cases = std::vector<HiddenCase>;

  static constexpr std::size_t days_ahead = 8;
  static constexpr double least_clock = 1e-3;

  /// The cases of one band of age on some days in a row, and the sum of their chances in whole
  /// units. Whole numbers give the same sum in any order, and so at every width of vector.
  struct Sums {
    std::array<std::int64_t, days_ahead> cases{};
    std::array<std::int64_t, days_ahead> positive{};
  };

  [[nodiscard]] double size() const { return static_cast<double>(std::ssize(cases_)); }
  void set_clock_back();

  [[nodiscard]] double chance_of(const HiddenCase& one) const {
    return detection_chance(tables_->human, one.concealment * clock_,
                            tables_->detection_weight[static_cast<std::size_t>(day_ - one.birth)]);
  }

  [[gnu::always_inline]] void note(Cases& changes, HiddenCase one) const {
    if (day_ >= outlook_end_) return;
    HiddenCase& added = changes.emplace_back();
    added.concealment = one.concealment;
    added.birth = one.birth;
  }

  /// Adds `sign` times some cases to the sums of `Days` days from today, which is entry `today`.
  /// The first sums are of all ages.
  template <std::size_t Days>
  void add_up(const Cases& cases, std::span<const AgeBand> ages, std::int64_t sign,
              std::span<Sums> sums, std::size_t today) const;
  void look_ahead(std::span<const AgeBand> ages);

  const Tables* tables_ = nullptr;
  int day_ = 0;
  Cases cases_;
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
  Cases come_, gone_;  // since the outlook was last brought up to date
};

}  // namespace fadeout::individuals::imperial

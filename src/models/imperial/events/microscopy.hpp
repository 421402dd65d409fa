// The asymptomatic cases, as microscopy sees them.
//
// Counting them takes a pass over all. So a bound on the count is kept from day to day, and tells
// the days on which the count could be a new peak.
#pragma once

#include <span>
#include <vector>

#include "individuals/village.hpp"
#include "models/imperial/tables.hpp"

namespace fadeout::individuals::imperial {

class Microscopy {
 public:
  /// Here and below, figures are those of the morning of `day`.
  void start(const Tables& tables, int day);
  void follow(const Tables& tables) { tables_ = &tables; }
  void next_morning();

  /// The cases have the positions that they have in People's list.
  void append(std::int32_t birth, double concealment) {
    births_.push_back(birth);
    concealment_.push_back(concealment * per_clock_);
    at_most_ += chance(births_.size() - 1);
  }

  /// A new infection never lowers immunity, so the bound still holds.
  void renew(std::size_t position, double concealment) {
    concealment_[position] = concealment * per_clock_;
  }

  [[gnu::always_inline]] void prefetch(std::size_t position) const {
    __builtin_prefetch(births_.data() + position);
    __builtin_prefetch(concealment_.data() + position);
  }

  /// Removes a case, and gives its position to the last.
  void remove(std::size_t position) {
    at_most_ -= chance(position);
    births_[position] = births_.back();
    concealment_[position] = concealment_.back();
    births_.pop_back();
    concealment_.pop_back();
  }

  /// Returns the chance that a case is found.
  [[nodiscard]] double chance(std::size_t position) const {
    return detection_chance(
        tables_->human, concealment_[position] * clock_,
        tables_->detection_weight[static_cast<std::size_t>(day_ - births_[position])]);
  }

  /// Returns the factor by which concealment shrinks in a day.
  [[nodiscard]] double daily_factor() const { return daily_factor_; }

  /// Returns the sum of those chances. It adds the cases of each band of age to its counts.
  double count(std::span<const AgeBand> ages = {}, std::span<BandCounts> bands = {});

  [[nodiscard]] double count_at_most() const {
    return at_most_ + 1e-6 * static_cast<double>(births_.size());
  }

 private:
  const Tables* tables_ = nullptr;
  int day_ = 0;
  std::vector<std::int32_t> births_;
  // Everyone's concealment shrinks at one rate, so it is stored divided by a clock that does too.
  std::vector<double> concealment_;
  double clock_ = 1;
  double per_clock_ = 1;
  double daily_factor_ = 1;
  double at_most_ = 0;
};

}  // namespace fadeout::individuals::imperial

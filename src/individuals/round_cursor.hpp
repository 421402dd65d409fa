// Steps through a place's rounds, and says what each day brings.
#pragma once

#include "individuals/village.hpp"

namespace fadeout::individuals {

class RoundCursor {
 public:
  /// The days must come in order. Days of the burn-in have no rounds, although it has a day 0.
  /// `responses` has the reactive rounds whose response was under way on the evening before.
  Agenda& open(const Plan& plan, const PlacePlan& place, int day, bool is_burn_in,
               std::span<const std::uint32_t> responses);

  /// Does the work of open() and returns true, if a day brings the same as the one before.
  bool repeat(const PlacePlan& place, int day) {
    if (day >= next_change_ || place.conditions.treated[day] != treated_) return false;
    agenda_.day = day;
    return true;
  }

  /// Call it when the later rounds may have changed.
  void look_again() { next_change_ = std::numeric_limits<int>::min(); }

  Agenda& latest() { return agenda_; }
  [[nodiscard]] const Agenda& latest() const { return agenda_; }
  /// Returns the rounds that have begun and not ended.
  [[nodiscard]] std::span<const std::uint32_t> in_force() const { return in_force_; }

 private:
  Agenda agenda_;
  std::uint32_t next_ = 0;
  int next_change_ = std::numeric_limits<int>::min();
  double treated_ = 0;
  std::vector<std::uint32_t> in_force_;
};

}  // namespace fadeout::individuals

// Steps through a place's rounds, and says what each day brings.
#pragma once

#include "models/imperial/village.hpp"

namespace fadeout::imperial {

class RoundCursor {
 public:
  /// The days must come in order. Days of the burn-in have no rounds, although it has a day 0.
  const Agenda& open(const Plan& plan, const PlacePlan& place, int day, bool is_burn_in);

  [[nodiscard]] const Agenda& latest() const { return agenda_; }

 private:
  Agenda agenda_;
  std::uint32_t next_ = 0;
  std::vector<std::uint32_t> in_force_;
};

}  // namespace fadeout::imperial

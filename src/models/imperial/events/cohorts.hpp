// People who have the same round's net and the same round's spray form a cohort. Mosquitoes meet
// them all alike, so a day's work follows the number of cohorts and not of people.
#pragma once

#include <vector>

#include "models/imperial/events/age_weighted.hpp"
#include "models/imperial/feeding.hpp"
#include "models/imperial/village.hpp"

namespace fadeout::imperial {

using CohortId = std::uint16_t;

/// Positions in PlacePlan::rounds.
struct Protection {
  static constexpr std::int32_t none = -1;

  std::int32_t net = none;
  std::int32_t spray = none;

  bool operator==(const Protection&) const = default;
};

class Cohorts {
 public:
  /// Leaves the cohort of the unprotected, which is number 0, without people.
  void clear() { cohorts_.assign(1, {}); }

  /// Adds a person. `biting` is the factor of their group.
  CohortId add(const Protection& protection, double biting, double youth);
  void remove(CohortId id, double biting, double youth);

  /// Multiplies everyone's youth.
  void age(double factor);

  [[nodiscard]] const Protection& protection(CohortId id) const { return cohorts_[id].protection; }
  [[nodiscard]] double net_users() const;

  /// Works out how attempts to feed end on a day, and fills in all of `hosts` but the infectivity.
  void meet_mosquitoes(const PlacePlan& place, int day, Hosts& hosts);

  /// Shares the day's bites among the cohorts, after meet_mosquitoes(). `adults` is the sum of
  /// everyone's biting at their age. It returns the highest rate of bites on an adult of average
  /// exposure, and sets `relative` to each cohort's share of that.
  double share_bites(const PlacePlan& place, const Bites& bites, double adults,
                     std::vector<double>& relative) const;

 private:
  struct Cohort {
    Protection protection;
    std::int32_t people = 0;
    AgeWeighted exposure;
    BySpecies<double> bitten{};  // the chance that an attempt ends in a bite
  };

  struct RoundBarriers {
    std::int32_t round;
    BySpecies<Barrier> barriers;
  };

  BySpecies<Barrier> barriers_of(const PlacePlan& place, std::int32_t round, int day);

  std::vector<Cohort> cohorts_;
  std::vector<RoundBarriers> of_today_;
  std::vector<std::uint32_t> positions_;  // by round, where it was last put in that list
  BySpecies<double> bitten_{};            // the sum over people of exposure times that chance
};

}  // namespace fadeout::imperial

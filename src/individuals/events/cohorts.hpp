// People who have the same round's spray, and a net of the same round or pool, form a cohort. A
// day's work follows the number of cohorts, and not of people.
#pragma once

#include <map>
#include <vector>

#include "individuals/events/age_weighted.hpp"
#include "individuals/feeding.hpp"
#include "individuals/stretch.hpp"
#include "individuals/village.hpp"

namespace fadeout::individuals {

using CohortId = std::uint32_t;

/// One holding of a round. A reactive round may have many.
struct HeldRound {
  std::int32_t round = -1;  ///< a position in PlacePlan::rounds
  std::int32_t day = 0;

  [[nodiscard]] bool exists() const { return round >= 0; }
  auto operator<=>(const HeldRound&) const = default;
};

struct Protection {
  HeldRound net{};
  HeldRound spray{};

  auto operator<=>(const Protection&) const = default;
};

/// What a person adds to their cohort.
struct Member {
  double biting;  ///< the factor of their group
  double youth;
  double strength = 0;  ///< of their net, if it is pooled
};

/// The rate of bites on an adult of one cohort, over the highest.
struct RelativeRate {
  double highest = 0;
  double per_strength = 0;  ///< what a pooled net takes from that
};

class Cohorts {
 public:
  /// Leaves the cohort of the unprotected, which is number 0, without people.
  void clear();

  CohortId add(const Protection& protection, const Member& member);
  void add_unprotected(const Member& member) {
    ++cohorts_[0].people;
    cohorts_[0].exposure.add(member.biting, member.youth);
  }
  void remove(CohortId id, const Member& member);

  /// Multiplies everyone's youth.
  void age(double factor) {
    for (Cohort& cohort : cohorts_) {
      cohort.exposure.young *= factor;
      cohort.strength.young *= factor;
    }
  }

  [[nodiscard]] const Protection& protection(CohortId id) const { return cohorts_[id].protection; }
  [[nodiscard]] double net_users() const;

  /// Works out how attempts to feed end on a day, and fills in all of `hosts` but the infectivity.
  void meet_mosquitoes(const PlacePlan& place, int day, Hosts& hosts);

  /// Shares the day's bites among the cohorts, after meet_mosquitoes(). `adults` is the sum of
  /// everyone's biting at their age. It returns the highest rate of bites on an adult of average
  /// exposure, and sets `relative` to each cohort's share of that.
  double share_bites(const PlacePlan& place, const Bites& bites, double adults,
                     std::vector<RelativeRate>& relative) const;

 private:
  struct Cohort {
    Protection protection;
    std::int32_t people = 0;
    std::uint32_t net = 0;  // These are the positions of its first species in `barriers_`.
    std::uint32_t spray = 0;
    AgeWeighted exposure;
    AgeWeighted strength;        // the exposure, weighted by the strength of pooled nets
    BySpecies<double> bitten{};  // the chance that an attempt ends in a bite
    BySpecies<double> bitten_per_strength{};  // what a pooled net adds to it, which is not above 0
  };

  /// What one round holds against one species, on each day of the present stretch. For a pool, the
  /// barriers are those of nets without insecticide.
  struct Barriers {
    explicit Barriers(HeldRound of) : held(of) {}

    Barrier operator[](std::size_t day) const { return {repels[day], spares[day]}; }

    HeldRound held;
    bool is_pool = false;
    Barrier when_new;
    ByDay repels;
    ByDay spares;
    ByDay insecticide;  // the share that a net has left, over its strength
  };

  [[nodiscard]] int end_of_stretch() const { return first_day_ + int{longest_stretch}; }
  void open_stretch(const PlacePlan& place, int day);
  /// Returns a position in `barriers_`.
  std::uint32_t barriers_of(const PlacePlan& place, HeldRound held);
  [[gnu::noinline]] void find_barriers(const PlacePlan& place, int day);
  template <bool HasPools, class Count>
  void add_attempts(const PlacePlan& place, Count species, std::size_t day, Hosts& hosts);

  std::vector<Cohort> cohorts_;
  std::map<Protection, CohortId> numbers_;
  bool has_changed_ = true;          // whether a cohort has begun or ended since find_barriers()
  std::vector<CohortId> protected_;  // those that have people, apart from number 0
  bool has_pools_ = false;
  int first_day_ = 0;                     // of the stretch
  std::vector<Barriers> barriers_;        // The first are those of no protection.
  std::vector<std::uint32_t> positions_;  // by round, where it was last put in that list
  BySpecies<double> bitten_{};            // the sum over people of exposure times that chance
};

}  // namespace fadeout::individuals

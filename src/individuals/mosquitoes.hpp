// The mosquitoes of one place. They are real numbers, without chance.
//
// A bite shows only after the liver stage, so the mosquitoes may lag behind the people by as many
// days. They note whom they meet on each day, and then catch up on the whole stretch in vectors.
#pragma once

#include <vector>

#include "individuals/larvae.hpp"
#include "individuals/village.hpp"

namespace fadeout::individuals {

/// Remembers a figure for the latest days.
class DelayLine {
 public:
  /// Makes room for `days` days before the present one, and fills them.
  void start(int days, const Infectious& earlier);

  Infectious& operator[](int day) { return days_[static_cast<std::size_t>(day) & mask_]; }

  const Infectious& operator[](int day) const {
    return days_[static_cast<std::size_t>(day) & mask_];
  }

  /// Returns the sum of all that it holds, which includes some days that are spent.
  [[nodiscard]] double sum() const;

  void clear();

 private:
  std::vector<Infectious> days_;
  std::size_t mask_ = 0;
};

class Mosquitoes {
 public:
  /// `hosts` are the people who are present at the start.
  void start(const Plan& plan, const PlacePlan& place, const Hosts& hosts);

  /// Notes the people who are present on the next day.
  void meet(const Hosts& hosts) {
    exposure_[behind_] = hosts.exposure;
    infectivity_[behind_] = hosts.infectivity;
    for (std::size_t i = 0; Population & own : species_) {
      own.fails[behind_] = hosts.fails[i];
      own.repelled[behind_] = hosts.repelled[i++];
    }
    ++behind_;
    ++day_;
  }

  /// Returns the days that they may be behind.
  [[nodiscard]] int slack() const {
    return std::min(liver_days_, static_cast<int>(longest_stretch) - 1);
  }

  [[nodiscard]] std::size_t species() const { return species_.size(); }

  /// Returns a species' infectious bites whose infections appear on the latest day.
  [[nodiscard]] const Infectious& bites(std::size_t species) const {
    return species_[species].bites[day_ - liver_days_];
  }

  /// Sets the share of each species' larval habitat that is left after the latest day.
  void set_habitat(const PlacePlan& place, std::span<const double> left);

  // The functions below need mosquitoes that have caught up.

  [[nodiscard]] double adults(std::size_t species) const { return species_[species].stages.adults; }

  /// Returns a bound on the infectious bites that are still to come if no person is infected again.
  /// It is at least each species' bites().
  [[nodiscard]] double bites_to_come(const PlacePlan& place) const;

  /// Returns whether a species that was there at the start has died out, although it has a habitat.
  [[nodiscard]] bool has_lost_species(const PlacePlan& place) const;

  /// Removes all infection, in the mosquitoes and in the delays.
  void clear();

 private:
  friend class CatchUp;

  struct Population {
    ByDay fails{};  // of Hosts, on the days that are still to be lived
    ByDay repelled{};
    LifeStages stages;
    bool is_undisturbed = true;  // whether vector control has yet to reach it
    double habitat_left = 1;
    double infected = 0;  // the adults that are incubating or infectious
    Infectious infectious;
    DelayLine infections;  // G: the adults that are infected on each day
    DelayLine bites;       // X
  };

  /// Turns the noted exposure into its inverse, and the infectivity into what mosquitoes feel of
  /// it.
  void feel(const Entomology& entomology);

  int first_day_ = 0;
  int day_ = 0;  // the people's
  int liver_days_ = 0;
  std::size_t behind_ = 0;
  ByDay exposure_{};
  std::array<Infectious, longest_stretch> infectivity_{};
  DelayLine infection_chances_;  // H: the chance that a meal infects a mosquito
  Infectious first_infection_chance_;
  std::vector<Population> species_;
};

/// Brings mosquitoes up to the day of their people. It takes those of any places and runs, whose
/// larvae then share the lanes of a vector. No result depends on who shares them, or when.
class CatchUp {
 public:
  /// They have caught up after finish().
  void add(Mosquitoes& mosquitoes, const PlacePlan& place);
  void finish();

 private:
  /// One species' stretch. It has as many days as the Breeding that goes with it.
  struct Stretch {
    Mosquitoes::Population* population;
    const Infectious* felt;  // by day
    int first_day;
    ByDay biting_rate;
  };

  void add(Mosquitoes& mosquitoes, const PlacePlan& place, std::size_t species);
  static void carry_infections(const Stretch& stretch, const Breeding& breeding);

  std::array<Stretch, breeding_lanes> stretches_;
  std::array<Breeding, breeding_lanes> breeding_;
  std::size_t waiting_ = 0;
};

}  // namespace fadeout::individuals

// The mosquitoes of one place. They are real numbers, without chance.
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

  Infectious& operator[](int day) {
    return days_[static_cast<std::size_t>(day) & (days_.size() - 1)];
  }

  /// Returns the sum of all that it holds, which includes some days that are spent.
  [[nodiscard]] double sum() const;

  void clear();

 private:
  std::vector<Infectious> days_;
};

class Mosquitoes {
 public:
  /// `hosts` are the people who are present at the start.
  void start(const Plan& plan, const PlacePlan& place, const Hosts& hosts);

  /// Takes the mosquitoes through a day among the people who are present.
  void live_day(const PlacePlan& place, int day, const Hosts& hosts);

  /// Returns a species' infectious bites whose infections appear on the latest day.
  [[nodiscard]] const Infectious& bites(std::size_t species) const { return species_[species].due; }

  [[nodiscard]] double adults(std::size_t species) const { return species_[species].stages.adults; }

  /// Returns a bound on the infectious bites that are still to come if no person is infected again.
  [[nodiscard]] double bites_to_come(const PlacePlan& place) const;

  /// Returns whether a species that was there at the start has died out, although it has a habitat.
  [[nodiscard]] bool has_lost_species(const PlacePlan& place) const;

  /// Sets the share of each species' larval habitat that is left.
  void set_habitat(std::span<const double> left);

  /// Removes all infection, in the mosquitoes and in the delays.
  void clear();

 private:
  struct Population {
    LifeStages stages;
    bool is_undisturbed = true;  // whether vector control has yet to reach it
    double habitat_left = 1;
    double infected = 0;  // the adults that are incubating or infectious
    Infectious infectious;
    DelayLine infections;  // G: the adults that are infected on each day
    DelayLine bites;       // X
    Infectious due;
  };

  [[nodiscard]] Infectious felt_infectivity(const Entomology& entomology, int day);
  void live_day(const PlacePlan& place, std::size_t species, int day, const Hosts& hosts,
                const Infectious& felt);

  int first_day_ = 0;
  DelayLine infectivity_;  // H: the chance that a meal infects a mosquito
  Infectious first_infectivity_;
  std::vector<Population> species_;
};

}  // namespace fadeout::individuals

// The mosquitoes of every place, and how the movement of people links them. People keep their home
// and spend shares of their time elsewhere; mosquitoes stay.
#pragma once

#include <span>
#include <vector>

#include "individuals/mosquitoes.hpp"
#include "individuals/short_loops.hpp"

namespace fadeout::individuals {

class Transmission {
 public:
  /// Each place's residents, as they are this morning.
  using Residents = std::span<const Hosts* const>;

  void start(const Plan& plan, Residents residents);

  void live_day(const Plan& plan, int day, Residents residents) {
    if (is_linked_) {
      meet_visitors(plan, day, residents);
    } else {
      for (std::size_t place = 0; Mosquitoes & own : places_) own.meet(*residents[place++]);
    }
    if (++days_behind_ > slack_) catch_up(plan);
  }

  /// Finds the bites on a place's residents whose infections appear on the latest day. Without
  /// movement, it leaves the parts that were received in other places as they are.
  void find_bites(const Plan& plan, std::size_t place, Bites& bites) const {
    const Mosquitoes& own = places_[place];
    const double at_home = at_home_[place] * drift_;
    bites.total = bites.introduced = bites.introduced_from_outside = 0;
    if (is_linked_) bites.away = bites.away_from_outside = 0;
    with_small_count<1>(own.species(), [&](auto count) {
      for (std::size_t species = 0; species < count; ++species) {
        const Infectious here = own.bites(species);
        double all = at_home * here.all;
        if (is_linked_) all += add_bites_away(plan, place, species, bites);
        bites.total += bites.on_adult[species] = all;
        bites.introduced += at_home * here.imported;
        bites.introduced_from_outside += at_home * here.outside;
      }
    });
  }

  /// Returns the days that can be lived before any mosquitoes must catch up.
  [[nodiscard]] int slack() const { return slack_; }
  void catch_up(const Plan& plan, CatchUp& together);
  void catch_up(const Plan& plan);

  /// Returns whether fewer infectious bites than `few` are to come in the whole region.
  bool is_spent(const Plan& plan, double few);

  // These three need mosquitoes that have caught up.

  [[nodiscard]] double bites_to_come(const Plan& plan, std::size_t place) const {
    return places_[place].bites_to_come(plan.places[place]);
  }
  [[nodiscard]] bool has_lost_species(const Plan& plan) const;
  void clear();

  /// Multiplies the infectious bites in every place from now on.
  void scale_by(double factor) { drift_ = factor; }

  void set_habitat(const Plan& plan, std::size_t place, std::span<const double> left) {
    places_[place].set_habitat(plan.places[place], left);
  }

 private:
  void set_scale(const Plan& plan, int day);
  void meet_visitors(const Plan& plan, int day, Residents residents);
  /// Returns what it adds.
  double add_bites_away(const Plan& plan, std::size_t place, std::size_t species,
                        Bites& bites) const;
  [[nodiscard]] Hosts present_in(const Plan& plan, std::size_t place, Residents residents) const;

  std::vector<Mosquitoes> places_;
  bool is_linked_ = false;
  int slack_ = 0;
  int days_behind_ = 0;
  double drift_ = 1;
  double scale_ = 0;                // of movement
  std::vector<double> per_person_;  // by place: 1 over the people who are present
  std::vector<double> at_home_;     // that, times the share of time that residents spend there
};

}  // namespace fadeout::individuals

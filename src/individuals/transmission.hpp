// The mosquitoes of every place, and how the movement of people links them. People keep their home
// and spend shares of their time elsewhere; mosquitoes stay.
#pragma once

#include <span>
#include <vector>

#include "individuals/mosquitoes.hpp"

namespace fadeout::individuals {

class Transmission {
 public:
  /// Here and below, `residents` has an entry for each place.
  void start(const Plan& plan, std::span<const Hosts> residents);

  void live_day(const Plan& plan, int day, std::span<const Hosts> residents);

  /// Returns the bites on a place's residents whose infections appear on the latest day.
  [[nodiscard]] Bites bites_on(const Plan& plan, std::size_t place) const;

  [[nodiscard]] double bites_to_come(const Plan& plan, std::size_t place) const {
    return places_[place].bites_to_come(plan.places[place]);
  }

  [[nodiscard]] bool has_lost_species(const Plan& plan) const;

  void clear();

  /// Multiplies the infectious bites in every place from now on.
  void scale_by(double factor) { drift_ = factor; }

  void set_habitat(std::size_t place, std::span<const double> left) {
    places_[place].set_habitat(left);
  }

 private:
  void set_scale(const Plan& plan, int day);
  [[nodiscard]] Hosts present_in(const Plan& plan, std::size_t place,
                                 std::span<const Hosts> residents) const;

  std::vector<Mosquitoes> places_;
  double drift_ = 1;
  double scale_ = 0;                // of movement
  std::vector<double> per_person_;  // by place: 1 over the people who are present
};

}  // namespace fadeout::individuals

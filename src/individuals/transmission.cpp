#include "individuals/transmission.hpp"

namespace fadeout::individuals {

void Transmission::start(const Plan& plan, std::span<const Hosts> residents) {
  places_.resize(plan.places.size());
  per_person_.clear();
  drift_ = 1;
  set_scale(plan, plan.first_day);
  for (std::size_t place = 0; place < places_.size(); ++place)
    places_[place].start(plan, plan.places[place], present_in(plan, place, residents));
}

void Transmission::live_day(const Plan& plan, int day, std::span<const Hosts> residents) {
  set_scale(plan, day - 1);
  const bool is_linked = !plan.links.visits.place.empty();
  for (std::size_t place = 0; place < places_.size(); ++place) {
    if (is_linked) {
      places_[place].live_day(plan.places[place], day, present_in(plan, place, residents));
    } else {
      places_[place].live_day(plan.places[place], day, residents[place]);
    }
  }
}

void Transmission::set_scale(const Plan& plan, int day) {
  if (!per_person_.empty() && scale_ == plan.movement_scale[day]) return;
  scale_ = plan.movement_scale[day];
  per_person_.resize(places_.size());
  for (std::size_t place = 0; place < places_.size(); ++place) {
    const double present = plan.links.present(place, scale_);
    per_person_[place] = present > 0 ? 1 / present : 0;
  }
}

Hosts Transmission::present_in(const Plan& plan, std::size_t place,
                               std::span<const Hosts> residents) const {
  Hosts present;
  const auto add = [&, species = plan.places[place].conditions.species.size()](
                       double share, const Hosts& own, double imported) {
    present.exposure += share * own.exposure;
    present.infectivity.all += share * own.infectivity.all;
    present.infectivity.imported += share * imported;
    present.infectivity.outside += share * own.infectivity.outside;
    for (std::size_t i = 0; i < species; ++i) {
      present.fails[i] += share * own.fails[i];
      present.repelled[i] += share * own.repelled[i];
    }
  };
  add(plan.links.at_home(place, scale_), residents[place], residents[place].infectivity.imported);
  const SparseRows& visitors = plan.links.visitors;
  for (std::size_t k = visitors.first[place]; k < visitors.first[place + 1]; ++k) {
    // Every infected visitor counts as an imported case.
    const std::size_t home = visitors.place[k];
    add(scale_ * visitors.weight[k] / plan.links.residents[home], residents[home],
        residents[home].infectivity.all);
  }
  return present;
}

Bites Transmission::bites_on(const Plan& plan, std::size_t place) const {
  Bites bites;
  const SparseRows& visits = plan.links.visits;
  const double at_home = plan.links.at_home(place, scale_) * per_person_[place] * drift_;
  for (std::size_t species = 0; species < plan.places[place].conditions.species.size(); ++species) {
    double away = 0;
    for (std::size_t k = visits.first[place]; k < visits.first[place + 1]; ++k) {
      const double share = scale_ * visits.weight[k] * per_person_[visits.place[k]] * drift_;
      const Infectious& there = places_[visits.place[k]].bites(species);
      away += share * there.all;
      bites.away_from_outside += share * there.outside;
    }
    const Infectious& here = places_[place].bites(species);
    bites.on_adult[species] = at_home * here.all + away;
    bites.total += bites.on_adult[species];
    bites.away += away;
    bites.introduced += at_home * here.imported;
    bites.introduced_from_outside += at_home * here.outside;
  }
  return bites;
}

bool Transmission::has_lost_species(const Plan& plan) const {
  for (std::size_t place = 0; place < places_.size(); ++place) {
    if (places_[place].has_lost_species(plan.places[place])) return true;
  }
  return false;
}

void Transmission::clear() {
  for (Mosquitoes& place : places_) place.clear();
}

}  // namespace fadeout::individuals

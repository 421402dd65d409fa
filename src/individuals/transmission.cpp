#include "individuals/transmission.hpp"

namespace fadeout::individuals {

void Transmission::start(const Plan& plan, Residents residents) {
  places_.resize(plan.places.size());
  per_person_.clear();
  drift_ = 1;
  days_behind_ = 0;
  is_linked_ = !plan.links.visits.place.empty();
  set_scale(plan, plan.first_day);
  slack_ = longest_stretch;
  for (std::size_t place = 0; place < places_.size(); ++place) {
    places_[place].start(plan, plan.places[place], present_in(plan, place, residents));
    slack_ = std::min(slack_, places_[place].slack());
  }
}

void Transmission::meet_visitors(const Plan& plan, int day, Residents residents) {
  set_scale(plan, day - 1);
  for (std::size_t place = 0; Mosquitoes & own : places_)
    own.meet(present_in(plan, place++, residents));
}

void Transmission::catch_up(const Plan& plan, CatchUp& together) {
  days_behind_ = 0;
  for (std::size_t place = 0; place < places_.size(); ++place)
    together.add(places_[place], plan.places[place]);
}

void Transmission::catch_up(const Plan& plan) {
  CatchUp together;
  catch_up(plan, together);
  together.finish();
}

bool Transmission::is_spent(const Plan& plan, double few) {
  for (const Mosquitoes& own : places_) {
    for (std::size_t i = 0; i < own.species(); ++i) {
      if (own.bites(i).all >= few) return false;
    }
  }
  catch_up(plan);
  double bites = 0;
  for (std::size_t place = 0; place < places_.size() && bites < few; ++place)
    bites += bites_to_come(plan, place);
  return !(bites >= few);
}

void Transmission::set_scale(const Plan& plan, int day) {
  if (!per_person_.empty() && scale_ == plan.movement_scale[day]) return;
  scale_ = plan.movement_scale[day];
  per_person_.resize(places_.size());
  at_home_.resize(places_.size());
  for (std::size_t place = 0; place < places_.size(); ++place) {
    const double present = plan.links.present(place, scale_);
    per_person_[place] = present > 0 ? 1 / present : 0;
    at_home_[place] = plan.links.at_home(place, scale_) * per_person_[place];
  }
}

Hosts Transmission::present_in(const Plan& plan, std::size_t place, Residents residents) const {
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
  add(plan.links.at_home(place, scale_), *residents[place], residents[place]->infectivity.imported);
  const SparseRows& visitors = plan.links.visitors;
  for (std::size_t k = visitors.first[place]; k < visitors.first[place + 1]; ++k) {
    // Every infected visitor counts as an imported case.
    const std::size_t home = visitors.place[k];
    add(scale_ * visitors.weight[k] / plan.links.residents[home], *residents[home],
        residents[home]->infectivity.all);
  }
  return present;
}

double Transmission::add_bites_away(const Plan& plan, std::size_t place, std::size_t species,
                                    Bites& bites) const {
  const SparseRows& visits = plan.links.visits;
  double away = 0;
  double from_outside = bites.away_from_outside;
  for (std::size_t k = visits.first[place]; k < visits.first[place + 1]; ++k) {
    const double share = scale_ * visits.weight[k] * per_person_[visits.place[k]] * drift_;
    const Infectious& there = places_[visits.place[k]].bites(species);
    away += share * there.all;
    from_outside += share * there.outside;
  }
  bites.away += away;
  bites.away_from_outside = from_outside;
  return away;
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

#include "models/imperial/events/cohorts.hpp"

#include <algorithm>

namespace fadeout::imperial {

CohortId Cohorts::add(const Protection& protection, double biting, double youth) {
  auto cohort = std::ranges::find(cohorts_, protection, &Cohort::protection);
  if (cohort == cohorts_.end()) {
    cohort = std::ranges::find(cohorts_.begin() + 1, cohorts_.end(), 0, &Cohort::people);
    if (cohort == cohorts_.end()) cohort = cohorts_.emplace(cohort);
    cohort->protection = protection;
  }
  ++cohort->people;
  cohort->exposure.add(biting, youth);
  return static_cast<CohortId>(cohort - cohorts_.begin());
}

void Cohorts::remove(CohortId id, double biting, double youth) {
  Cohort& cohort = cohorts_[id];
  cohort.exposure.add(-biting, youth);
  if (--cohort.people == 0) cohort.exposure = {};
}

void Cohorts::age(double factor) {
  for (Cohort& cohort : cohorts_) cohort.exposure.young *= factor;
}

double Cohorts::net_users() const {
  double users = 0;
  for (const Cohort& cohort : cohorts_)
    users += cohort.protection.net == Protection::none ? 0 : cohort.people;
  return users;
}

BySpecies<Barrier> Cohorts::barriers_of(const PlacePlan& place, std::int32_t round, int day) {
  if (round == Protection::none) return {};
  if (positions_.size() < place.rounds.size()) positions_.resize(place.rounds.size());
  std::uint32_t& position = positions_[static_cast<std::size_t>(round)];
  if (position < of_today_.size() && of_today_[position].round == round)
    return of_today_[position].barriers;
  position = static_cast<std::uint32_t>(of_today_.size());

  BySpecies<Barrier> barriers;
  const auto fill = [&](const auto& effects, const auto& barrier_of) {
    for (std::size_t i = 0; i < effects.size(); ++i)
      barriers[i] = i > 0 && effects[i] == effects[0] ? barriers[0] : barrier_of(effects[i]);
  };
  const Round& own = place.rounds[static_cast<std::size_t>(round)];
  const double days = day - own.day;
  if (const auto* nets = std::get_if<Nets>(&own.what)) {
    fill(nets->effects, [&](const NetEffect& net) { return net_barrier(net, days); });
  } else {
    fill(std::get<Spraying>(own.what).effects, [&](const SprayEffect& spray) {
      return spray_barrier(spray, place.conditions.entomology.indoor_feeding_chance, days);
    });
  }
  of_today_.push_back({round, barriers});
  return barriers;
}

void Cohorts::meet_mosquitoes(const PlacePlan& place, int day, Hosts& hosts) {
  const std::vector<Species>& species = place.conditions.species;
  const double gap = place.conditions.human.age_biting_gap;
  hosts.exposure = cohorts_[0].exposure.value(gap);
  cohorts_[0].bitten.fill(1);
  bitten_.fill(hosts.exposure);
  of_today_.clear();
  for (Cohort& cohort : std::span(cohorts_).subspan(1)) {
    if (cohort.people == 0) continue;
    const double exposure = cohort.exposure.value(gap);
    const BySpecies<Barrier> net = barriers_of(place, cohort.protection.net, day);
    const BySpecies<Barrier> spray = barriers_of(place, cohort.protection.spray, day);
    hosts.exposure += exposure;
    for (std::size_t i = 0; i < species.size(); ++i) {
      const Attempt attempt = attempt_on(species[i], net[i], spray[i]);
      cohort.bitten[i] = attempt.bites;
      bitten_[i] += exposure * attempt.bites;
      hosts.fails[i] += exposure * attempt.fails;
      hosts.repelled[i] += exposure * attempt.repelled;
    }
  }
}

double Cohorts::share_bites(const PlacePlan& place, const Bites& bites, double adults,
                            std::vector<double>& relative) const {
  relative.assign(cohorts_.size(), 0);
  for (std::size_t i = 0; i < place.conditions.species.size(); ++i) {
    const double rate = bites.on_adult[i] * adults / bitten_[i];
    for (std::size_t id = 0; id < cohorts_.size(); ++id)
      relative[id] += cohorts_[id].people > 0 ? rate * cohorts_[id].bitten[i] : 0;
  }
  const double highest = std::ranges::max(relative);
  for (double& rate : relative) rate /= highest;
  return highest;
}

}  // namespace fadeout::imperial

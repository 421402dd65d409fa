#include "individuals/events/cohorts.hpp"

#include <algorithm>

namespace fadeout::individuals {

void Cohorts::clear() {
  cohorts_.assign(1, {});
  numbers_ = {{Protection{}, 0}};
  of_today_.resize(1);
}

CohortId Cohorts::add(const Protection& protection, const Member& member) {
  const auto [entry, is_new] = numbers_.try_emplace(protection);
  if (is_new) {
    auto vacant = std::ranges::find(cohorts_.begin() + 1, cohorts_.end(), 0, &Cohort::people);
    if (vacant == cohorts_.end()) {
      vacant = cohorts_.emplace(vacant);
    } else {
      numbers_.erase(vacant->protection);
    }
    *vacant = {protection};
    entry->second = static_cast<CohortId>(vacant - cohorts_.begin());
  }
  Cohort& cohort = cohorts_[entry->second];
  ++cohort.people;
  cohort.exposure.add(member.biting, member.youth);
  cohort.strength.add(member.biting * member.strength, member.youth);
  return entry->second;
}

void Cohorts::remove(CohortId id, const Member& member) {
  Cohort& cohort = cohorts_[id];
  cohort.exposure.add(-member.biting, member.youth);
  cohort.strength.add(-member.biting * member.strength, member.youth);
  if (--cohort.people == 0) cohort.exposure = cohort.strength = {};
}

void Cohorts::age(double factor) {
  for (Cohort& cohort : cohorts_) {
    cohort.exposure.young *= factor;
    cohort.strength.young *= factor;
  }
}

double Cohorts::net_users() const {
  double users = 0;
  for (const Cohort& cohort : cohorts_) users += cohort.protection.net.exists() ? cohort.people : 0;
  return users;
}

std::size_t Cohorts::barriers_of(const PlacePlan& place, HeldRound held, int day) {
  if (!held.exists()) return 0;
  if (positions_.size() < place.rounds.size()) positions_.resize(place.rounds.size());
  std::uint32_t& position = positions_[static_cast<std::size_t>(held.round)];
  if (position < of_today_.size() && of_today_[position].held == held) return position;
  position = static_cast<std::uint32_t>(of_today_.size());

  RoundBarriers& today = of_today_.emplace_back(RoundBarriers{held});
  BySpecies<Barrier>& barriers = today.barriers;
  const auto fill = [&](const auto& effects, const auto& barrier_of) {
    for (std::size_t i = 0; i < effects.size(); ++i)
      barriers[i] = i > 0 && effects[i] == effects[0] ? barriers[0] : barrier_of(effects[i]);
  };
  const Round& own = place.rounds[static_cast<std::size_t>(held.round)];
  const double days = day - held.day;
  if (const auto* nets = std::get_if<Nets>(&own.what)) {
    if (nets->pool >= 0) {
      today.pool = nets;
      today.insecticide = stable::exp(-days / nets->effects[0].insecticide_days);
    }
    fill(nets->effects, [&](const NetEffect& net) {
      return nets->pool >= 0 ? net_barrier_with(net, 0) : net_barrier(net, days);
    });
  } else {
    fill(std::get<Spraying>(own.what).effects, [&](const SprayEffect& spray) {
      return spray_barrier(spray, place.conditions.entomology.indoor_feeding_chance, days);
    });
  }
  return position;
}

// Every chance of an attempt is a straight line in the insecticide that a net has left.
void Cohorts::meet_insecticide(Cohort& cohort, const Conditions& conditions,
                               const RoundBarriers& nets, const RoundBarriers& spray,
                               Hosts& hosts) {
  const double exposure = nets.insecticide * cohort.strength.value(conditions.human.age_biting_gap);
  for (std::size_t i = 0; const Species& species : conditions.species) {
    const Attempt worn = attempt_on(species, nets.barriers[i], spray.barriers[i]);
    const Attempt fresh =
        attempt_on(species, net_barrier_with(nets.pool->effects[i], 1), spray.barriers[i]);
    cohort.bitten_per_strength[i] = nets.insecticide * (fresh.bites - worn.bites);
    bitten_[i] += exposure * (fresh.bites - worn.bites);
    hosts.fails[i] += exposure * (fresh.fails - worn.fails);
    hosts.repelled[i] += exposure * (fresh.repelled - worn.repelled);
    ++i;
  }
}

void Cohorts::meet_mosquitoes(const PlacePlan& place, int day, Hosts& hosts) {
  const std::vector<Species>& species = place.conditions.species;
  const double gap = place.conditions.human.age_biting_gap;
  hosts.exposure = cohorts_[0].exposure.value(gap);
  cohorts_[0].bitten.fill(1);
  bitten_.fill(hosts.exposure);
  of_today_.resize(1);
  for (Cohort& cohort : std::span(cohorts_).subspan(1)) {
    if (cohort.people == 0) continue;
    const double exposure = cohort.exposure.value(gap);
    const std::size_t of_net = barriers_of(place, cohort.protection.net, day);
    const RoundBarriers& spray = of_today_[barriers_of(place, cohort.protection.spray, day)];
    const RoundBarriers& net = of_today_[of_net];
    hosts.exposure += exposure;
    for (std::size_t i = 0; i < species.size(); ++i) {
      const Attempt attempt = attempt_on(species[i], net.barriers[i], spray.barriers[i]);
      cohort.bitten[i] = attempt.bites;
      bitten_[i] += exposure * attempt.bites;
      hosts.fails[i] += exposure * attempt.fails;
      hosts.repelled[i] += exposure * attempt.repelled;
    }
    if (net.pool != nullptr) meet_insecticide(cohort, place.conditions, net, spray, hosts);
  }
}

double Cohorts::share_bites(const PlacePlan& place, const Bites& bites, double adults,
                            std::vector<RelativeRate>& relative) const {
  const std::size_t species = place.conditions.species.size();
  BySpecies<double> rates;
  for (std::size_t i = 0; i < species; ++i) rates[i] = bites.on_adult[i] * adults / bitten_[i];
  relative.resize(cohorts_.size());
  double highest = 0;
  for (std::size_t id = 0; const Cohort& cohort : cohorts_) {
    RelativeRate own;
    for (std::size_t i = 0; i < species && cohort.people > 0; ++i) {
      own.highest += rates[i] * cohort.bitten[i];
      own.per_strength -= rates[i] * cohort.bitten_per_strength[i];
    }
    highest = std::max(highest, own.highest);
    relative[id++] = own;
  }
  for (RelativeRate& own : relative) own = {own.highest / highest, own.per_strength / highest};
  return highest;
}

}  // namespace fadeout::individuals

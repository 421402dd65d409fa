#include "individuals/events/cohorts.hpp"

#include <algorithm>

#include "individuals/short_loops.hpp"
#include "random/simd.hpp"

namespace fadeout::individuals {

void Cohorts::clear() {
  cohorts_.assign(1, {});
  numbers_ = {{Protection{}, 0}};
  cohorts_[0].bitten.fill(1);
  barriers_.clear();
  has_changed_ = true;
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
  has_changed_ |= ++cohort.people == 1;
  cohort.exposure.add(member.biting, member.youth);
  cohort.strength.add(member.biting * member.strength, member.youth);
  return entry->second;
}

void Cohorts::remove(CohortId id, const Member& member) {
  Cohort& cohort = cohorts_[id];
  cohort.exposure.add(-member.biting, member.youth);
  cohort.strength.add(-member.biting * member.strength, member.youth);
  if (--cohort.people > 0) return;
  cohort.exposure = cohort.strength = {};
  has_changed_ = true;
}

double Cohorts::net_users() const {
  double users = 0;
  for (const Cohort& cohort : cohorts_) users += cohort.protection.net.exists() ? cohort.people : 0;
  return users;
}

void Cohorts::open_stretch(const PlacePlan& place, int day) {
  first_day_ = day;
  const std::size_t species = place.conditions.species.size();
  while (barriers_.size() > species) barriers_.pop_back();
  while (barriers_.size() < species) {
    Barriers& none = barriers_.emplace_back(HeldRound{});
    none.repels.fill(0);
    none.spares.fill(1);
  }
}

std::uint32_t Cohorts::barriers_of(const PlacePlan& place, HeldRound held) {
  if (!held.exists()) return 0;
  if (positions_.size() < place.rounds.size()) positions_.resize(place.rounds.size());
  std::uint32_t& position = positions_[static_cast<std::size_t>(held.round)];
  if (position < barriers_.size() && barriers_[position].held == held) return position;
  position = static_cast<std::uint32_t>(barriers_.size());

  // barrier_of(effect, days, left) also sets the share of the insecticide that is left.
  const auto add = [&](const auto& effects, const auto& barrier_of) {
    for (std::size_t i = 0; i < effects.size(); ++i) {
      if (i > 0 && effects[i] == effects[0]) {
        barriers_.emplace_back(barriers_[position]).held = {};
        continue;
      }
      Barriers& own = barriers_.emplace_back(i == 0 ? held : HeldRound{});
      vectorised([&own, barrier_of, effect = effects[i], age = first_day_ - held.day] {
#pragma GCC ivdep
        for (int day = 0; day < static_cast<int>(longest_stretch); ++day) {
          const auto at = static_cast<std::size_t>(day);
          const Barrier barrier = barrier_of(effect, age + day, own.insecticide[at]);
          own.repels[at] = barrier.repels;
          own.spares[at] = barrier.spares;
        }
      });
    }
  };
  const Round& round = place.rounds[static_cast<std::size_t>(held.round)];
  if (const auto* nets = std::get_if<Nets>(&round.what)) {
    add(nets->effects,
        [own = nets->pool < 0 ? 1.0 : 0.0](const NetEffect& net, double days, double& left) {
          left = insecticide_left(net, days);
          return net_barrier_with(net, own * left);
        });
    barriers_[position].is_pool = nets->pool >= 0;
    for (std::size_t i = position; const NetEffect& net : nets->effects)
      barriers_[i++].when_new = net_barrier_with(net, 1);
  } else {
    add(std::get<Spraying>(round.what).effects,
        [indoors = place.conditions.entomology.indoor_feeding_chance](const SprayEffect& spray,
                                                                      double days, double& left) {
          left = 0;
          return spray_barrier(spray, indoors, days);
        });
  }
  return position;
}

void Cohorts::find_barriers(const PlacePlan& place, int day) {
  if (barriers_.empty() || day >= end_of_stretch()) open_stretch(place, day);
  protected_.clear();
  has_pools_ = false;
  for (CohortId id = 1; id < cohorts_.size(); ++id) {
    Cohort& cohort = cohorts_[id];
    if (cohort.people == 0) continue;
    cohort.net = barriers_of(place, cohort.protection.net);
    cohort.spray = barriers_of(place, cohort.protection.spray);
    has_pools_ |= barriers_[cohort.net].is_pool;
    protected_.push_back(id);
  }
  has_changed_ = false;
}

template <bool HasPools, class Count>
void Cohorts::add_attempts(const PlacePlan& place, Count species, std::size_t day, Hosts& hosts) {
  const Species* kinds = place.conditions.species.data();
  const double gap = place.conditions.human.age_biting_gap;
  double all = cohorts_[0].exposure.value(gap);
  BySpecies<double> bitten, fails, repelled;
  for (std::size_t i = 0; i < species; ++i) {
    bitten[i] = all;
    fails[i] = repelled[i] = 0;
  }
  const auto add = [&](std::size_t i, double exposure, const Attempt& attempt) {
    bitten[i] += exposure * attempt.bites;
    fails[i] += exposure * attempt.fails;
    repelled[i] += exposure * attempt.repelled;
  };
  for (const CohortId id : protected_) {
    Cohort& cohort = cohorts_[id];
    const Barriers* net = &barriers_[cohort.net];
    const Barriers* spray = &barriers_[cohort.spray];
    const double exposure = cohort.exposure.value(gap);
    all += exposure;
    for (std::size_t i = 0; i < species; ++i) {
      const Attempt attempt = attempt_on(kinds[i], net[i][day], spray[i][day]);
      cohort.bitten[i] = attempt.bites;
      add(i, exposure, attempt);
      if (!HasPools || !net->is_pool) continue;
      // Every chance of an attempt is a straight line in the insecticide that a net has left.
      const Attempt fresh = attempt_on(kinds[i], net[i].when_new, spray[i][day]);
      const double insecticide = net->insecticide[day];
      cohort.bitten_per_strength[i] = insecticide * (fresh.bites - attempt.bites);
      add(i, insecticide * cohort.strength.value(gap),
          {fresh.bites - attempt.bites, fresh.fails - attempt.fails,
           fresh.repelled - attempt.repelled});
    }
  }
  hosts.exposure = all;
  for (std::size_t i = 0; i < species; ++i) {
    bitten_[i] = bitten[i];
    hosts.fails[i] = fails[i];
    hosts.repelled[i] = repelled[i];
  }
}

void Cohorts::meet_mosquitoes(const PlacePlan& place, int day, Hosts& hosts) {
  if (has_changed_ || day >= end_of_stretch()) [[unlikely]]
    find_barriers(place, day);
  const auto today = static_cast<std::size_t>(day - first_day_);
  with_small_count<3>(place.conditions.species.size(), [&](auto species) {
    has_pools_ ? add_attempts<true>(place, species, today, hosts)
               : add_attempts<false>(place, species, today, hosts);
  });
}

double Cohorts::share_bites(const PlacePlan& place, const Bites& bites, double adults,
                            std::vector<RelativeRate>& relative) const {
  if (relative.size() < cohorts_.size()) relative.resize(cohorts_.size());
  return with_small_count<3>(
      place.conditions.species.size(), [&, own = relative.data()](auto species) {
        BySpecies<double> rates;
        for (std::size_t i = 0; i < species; ++i)
          rates[i] = bites.on_adult[i] * adults / bitten_[i];
        const auto weighted = [&](const BySpecies<double>& chances) {
          double sum = 0;
          for (std::size_t i = 0; i < species; ++i) sum += rates[i] * chances[i];
          return sum;
        };
        double highest = own[0].highest = cohorts_[0].people > 0 ? weighted(cohorts_[0].bitten) : 0;
        for (const CohortId id : protected_)
          highest = std::max(highest, own[id].highest = weighted(cohorts_[id].bitten));
        own[0] = {own[0].highest / highest, 0};
        for (const CohortId id : protected_) {
          own[id] = {own[id].highest / highest,
                     has_pools_ ? -weighted(cohorts_[id].bitten_per_strength) / highest : 0};
        }
        return highest;
      });
}

}  // namespace fadeout::individuals

#include "individuals/mosquitoes.hpp"

#include <algorithm>
#include <bit>

#include "individuals/feeding.hpp"
#include "individuals/start.hpp"
#include "random/simd.hpp"

namespace fadeout::individuals {
namespace {

Infectious operator*(double factor, const Infectious& a) {
  return {factor * a.all, factor * a.imported, factor * a.outside};
}
Infectious operator+(const Infectious& a, const Infectious& b) {
  return {a.all + b.all, a.imported + b.imported, a.outside + b.outside};
}

/// Returns the days for which a mosquito incubates. Her survival is charged for all of
/// extrinsic_days.
int incubation_days(const Entomology& entomology) {
  return static_cast<int>(std::ceil(entomology.extrinsic_days)) - 1;
}

double inverse_or_none(double exposure) { return exposure > 0 ? 1 / exposure : 0; }

}  // namespace

void DelayLine::start(int days, const Infectious& earlier) {
  days_.assign(std::bit_ceil(static_cast<std::size_t>(days) + 1), earlier);
  mask_ = days_.size() - 1;
}

double DelayLine::sum() const {
  double total = 0;
  for (const Infectious& day : days_) total += day.all;
  return total;
}

void DelayLine::clear() { std::ranges::fill(days_, Infectious{}); }

void Mosquitoes::start(const Plan& plan, const PlacePlan& place, const Hosts& hosts) {
  const Entomology& entomology = place.conditions.entomology;
  first_day_ = day_ = plan.first_day;
  liver_days_ = static_cast<int>(entomology.liver_days);
  behind_ = 0;
  first_infection_chance_ = inverse_or_none(hosts.exposure) * hosts.infectivity;
  infection_chances_.start(static_cast<int>(entomology.gametocyte_days) + 1,
                           first_infection_chance_);
  // The mosquitoes that start infected caught it from those who are present.
  const Infectious origins{
      1, hosts.infectivity.all > 0 ? hosts.infectivity.imported / hosts.infectivity.all : 0};
  species_.resize(place.conditions.species.size());
  for (std::size_t i = 0; i < species_.size(); ++i) {
    const SpeciesStart& start = place.start->species[i];
    Population& own = species_[i];
    own.stages = start.undisturbed[0];
    own.is_undisturbed = true;
    own.habitat_left = 1;
    own.infected = start.infected;
    own.infectious = start.infectious * origins;
    own.infections.start(incubation_days(entomology),
                         start.infection_rate * (own.stages.adults - own.infected) * origins);
    own.bites.start(liver_days_,
                    feeding_cycle(place.conditions.species[i], 0, 0).biting_rate * own.infectious);
  }
}

void Mosquitoes::feel(const Entomology& entomology) {
  const double delay = entomology.gametocyte_days;
  const auto whole = static_cast<int>(delay);
  const double fraction = delay - whole;
  int day = day_ - static_cast<int>(behind_);
  for (std::size_t i = 0, days = behind_; i < days; ++i) {
    exposure_[i] = inverse_or_none(exposure_[i]);
    infection_chances_[++day] = exposure_[i] * infectivity_[i];
    infectivity_[i] = day - delay < first_day_ + 1
                          ? first_infection_chance_
                          : (1 - fraction) * infection_chances_[day - whole] +
                                fraction * infection_chances_[day - whole - 1];
  }
}

double Mosquitoes::bites_to_come(const PlacePlan& place) const {
  double bites = 0;
  for (std::size_t i = 0; i < species_.size(); ++i) {
    const Species& species = place.conditions.species[i];
    const Population& own = species_[i];
    const double mosquitoes = own.infectious.all + own.infections.sum() +
                              species.feeding_rate * own.stages.adults * infection_chances_.sum();
    bites += own.bites.sum() + mosquitoes * species.feeding_rate / species.death_rate;
  }
  return bites;
}

bool Mosquitoes::has_lost_species(const PlacePlan& place) const {
  for (std::size_t i = 0; const Population& own : species_) {
    if (place.start->species[i++].undisturbed[0].adults >= 1 && own.stages.adults < 1e-3 &&
        own.habitat_left > 0)
      return true;
  }
  return false;
}

void Mosquitoes::set_habitat(const PlacePlan& place, std::span<const double> left) {
  if (std::ranges::equal(left, species_, {}, {}, &Population::habitat_left)) return;
  CatchUp earlier_days;
  earlier_days.add(*this, place);
  earlier_days.finish();
  for (std::size_t i = 0; Population & own : species_) {
    own.habitat_left = left[i++];
    own.is_undisturbed = own.is_undisturbed && own.habitat_left == 1;
  }
}

void Mosquitoes::clear() {
  infection_chances_.clear();
  first_infection_chance_ = {};
  for (Population& own : species_) {
    own.infected = 0;
    own.infectious = {};
    own.infections.clear();
    own.bites.clear();
  }
}

void CatchUp::add(Mosquitoes& mosquitoes, const PlacePlan& place) {
  if (mosquitoes.behind_ == 0) return;
  if (waiting_ > 0 && !breed_alike(*breeding_[0].entomology, place.conditions.entomology)) finish();
  mosquitoes.feel(place.conditions.entomology);
  for (std::size_t species = 0; species < mosquitoes.species_.size(); ++species)
    add(mosquitoes, place, species);
  mosquitoes.behind_ = 0;
}

void CatchUp::add(Mosquitoes& mosquitoes, const PlacePlan& place, std::size_t species) {
  const Conditions& conditions = place.conditions;
  const SpeciesStart& start = place.start->species[species];
  Mosquitoes::Population& own = mosquitoes.species_[species];
  const std::size_t days = mosquitoes.behind_;
  Stretch& stretch = stretches_[waiting_];
  stretch.population = &own;
  stretch.felt = mosquitoes.infectivity_.data();
  stretch.first_day = mosquitoes.day_ + 1 - static_cast<int>(days);
  Breeding& breeding = breeding_[waiting_];
  ByDay& deaths = breeding.adult_death_rate;
  vectorised([&, kind = conditions.species[species], padded = in_whole_vectors(days),
              &per_exposure = mosquitoes.exposure_] {
#pragma GCC ivdep
    for (std::size_t i = 0; i < padded; ++i) {
      const FeedingCycle cycle =
          feeding_cycle(kind, own.fails[i] * per_exposure[i], own.repelled[i] * per_exposure[i]);
      stretch.biting_rate[i] = cycle.biting_rate;
      deaths[i] = cycle.death_rate;
    }
  });

  // The first days may need no step: those of an undisturbed population, or all without a habitat.
  breeding.entomology = &conditions.entomology;
  breeding.set_morning(0, own.stages);
  const auto days_done = static_cast<std::size_t>(stretch.first_day - mosquitoes.first_day_);
  std::size_t day = 0;
  for (; day < days; breeding.set_morning(++day, own.stages)) {
    own.is_undisturbed =
        own.is_undisturbed && deaths[day] == conditions.species[species].death_rate;
    if (own.is_undisturbed && days_done + day < start.undisturbed.size()) {
      own.stages = start.undisturbed[days_done + day];
    } else if (own.habitat_left == 0) {
      own.stages = after_a_day_without_habitat(own.stages, conditions.entomology, deaths[day]);
    } else {
      break;
    }
  }
  breeding.stages = own.stages;
  breeding.first = day;
  breeding.end = days;
  if (day == days) return carry_infections(stretch, breeding);
  for (; day < days; ++day) {
    const int eve = stretch.first_day + static_cast<int>(day) - 1;
    breeding.capacity[day] = start.capacity * conditions.habitat[eve] * own.habitat_left;
  }
  if (++waiting_ == breeding_lanes) finish();
}

void CatchUp::finish() {
  if (waiting_ == 0) return;
  breed_together(std::span(breeding_).first(waiting_));
  for (std::size_t i = 0; i < waiting_; ++i) carry_infections(stretches_[i], breeding_[i]);
  waiting_ = 0;
}

void CatchUp::carry_infections(const Stretch& stretch, const Breeding& breeding) {
  const Entomology& entomology = *breeding.entomology;
  const std::size_t days = breeding.end;
  // These are the shares of the infectious and of the infected that outlive each day, and what is
  // added to them.
  alignas(64) ByDay infectious_left, maturing, infected_left, newly_infected;
  vectorised(
      [&, days, extrinsic_days = entomology.extrinsic_days, pupa_days = entomology.pupa_days] {
#pragma GCC ivdep
        for (std::size_t i = 0; i < days; ++i) {
          // The equation of the infectious adults has an exact solution.
          const double deaths = breeding.adult_death_rate[i];
          const double dying = -stable::expm1(-deaths);
          infectious_left[i] = 1 - dying;
          maturing[i] = dying / deaths * stable::exp(-deaths * extrinsic_days);

          // That of all infected adults is linear too, and Simpson's rule integrates its source.
          // The adults at noon follow from their numbers and slopes at both ends of the day.
          const auto slope = [&](std::size_t morning) {
            return breeding.pupae[morning] / (2 * pupa_days) - deaths * breeding.adults[morning];
          };
          const double before = breeding.adults[i];
          const double after = breeding.adults[i + 1];
          const double at_noon = (before + after) / 2 + (slope(i) - slope(i + 1)) / 8;
          const double infection_rate = stretch.biting_rate[i] * stretch.felt[i].all;
          const double half_day = stable::exp(-(infection_rate + deaths) / 2);
          infected_left[i] = half_day * half_day;
          newly_infected[i] =
              infection_rate / 6 * (half_day * (half_day * before + 4 * at_noon) + after);
        }
      });

  Mosquitoes::Population& own = *stretch.population;
  const int incubation = incubation_days(entomology);
  Infectious infectious = own.infectious;
  double infected = own.infected;
  for (std::size_t i = 0; i < days; ++i) {
    const int day = stretch.first_day + static_cast<int>(i);
    const double biting_rate = stretch.biting_rate[i];
    own.bites[day] = biting_rate * infectious;
    own.infections[day] =
        biting_rate * std::max(breeding.adults[i] - infected, 0.0) * stretch.felt[i];
    infectious = infectious_left[i] * infectious + maturing[i] * own.infections[day - incubation];
    infected = infected_left[i] * infected + newly_infected[i];
  }
  own.stages = breeding.stages;
  own.infectious = infectious;
  own.infected = infected;
}

}  // namespace fadeout::individuals

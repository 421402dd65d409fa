#include "individuals/mosquitoes.hpp"

#include <algorithm>
#include <bit>

#include "individuals/feeding.hpp"
#include "individuals/start.hpp"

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

double per_exposure(const Hosts& hosts) { return hosts.exposure > 0 ? 1 / hosts.exposure : 0; }

}  // namespace

void DelayLine::start(int days, const Infectious& earlier) {
  days_.assign(std::bit_ceil(static_cast<std::size_t>(days) + 1), earlier);
}

double DelayLine::sum() const {
  double total = 0;
  for (const Infectious& day : days_) total += day.all;
  return total;
}

void DelayLine::clear() { std::ranges::fill(days_, Infectious{}); }

void Mosquitoes::start(const Plan& plan, const PlacePlan& place, const Hosts& hosts) {
  const Entomology& entomology = place.conditions.entomology;
  first_day_ = plan.first_day;
  first_infectivity_ = per_exposure(hosts) * hosts.infectivity;
  infectivity_.start(static_cast<int>(entomology.gametocyte_days) + 1, first_infectivity_);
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
    own.due = feeding_cycle(place.conditions.species[i], 0, 0).biting_rate * own.infectious;
    own.infections.start(incubation_days(entomology),
                         start.infection_rate * (own.stages.adults - own.infected) * origins);
    own.bites.start(static_cast<int>(entomology.liver_days), own.due);
  }
}

Infectious Mosquitoes::felt_infectivity(const Entomology& entomology, int day) {
  if (day - entomology.gametocyte_days < first_day_ + 1) return first_infectivity_;
  const auto whole = static_cast<int>(entomology.gametocyte_days);
  const double fraction = entomology.gametocyte_days - whole;
  return (1 - fraction) * infectivity_[day - whole] + fraction * infectivity_[day - whole - 1];
}

void Mosquitoes::live_day(const PlacePlan& place, int day, const Hosts& hosts) {
  infectivity_[day] = per_exposure(hosts) * hosts.infectivity;
  const Infectious felt = felt_infectivity(place.conditions.entomology, day);
  for (std::size_t species = 0; species < species_.size(); ++species)
    live_day(place, species, day, hosts, felt);
}

void Mosquitoes::live_day(const PlacePlan& place, std::size_t species, int day, const Hosts& hosts,
                          const Infectious& felt) {
  const Conditions& conditions = place.conditions;
  const Entomology& entomology = conditions.entomology;
  const SpeciesStart& start = place.start->species[species];
  Population& own = species_[species];
  const auto [biting_rate, deaths] =
      feeding_cycle(conditions.species[species], hosts.fails[species] * per_exposure(hosts),
                    hosts.repelled[species] * per_exposure(hosts));
  own.bites[day] = biting_rate * own.infectious;
  own.due = own.bites[day - static_cast<int>(entomology.liver_days)];

  const LifeStages morning = own.stages;
  const auto days_done = static_cast<std::size_t>(day - first_day_);
  own.is_undisturbed = own.is_undisturbed && deaths == conditions.species[species].death_rate;
  if (own.is_undisturbed && days_done < start.undisturbed.size()) {
    own.stages = start.undisturbed[days_done];
  } else if (own.habitat_left == 0) {
    own.stages = after_a_day_without_habitat(morning, entomology, deaths);
  } else {
    own.stages =
        after_a_day(morning, entomology,
                    start.capacity * conditions.habitat[day - 1] * own.habitat_left, deaths);
  }

  // The equation of the infectious adults has an exact solution.
  own.infections[day] = biting_rate * std::max(morning.adults - own.infected, 0.0) * felt;
  const double dying = -stable::expm1(-deaths);
  own.infectious = (1 - dying) * own.infectious +
                   dying / deaths * stable::exp(-deaths * entomology.extrinsic_days) *
                       own.infections[day - incubation_days(entomology)];

  // That of all infected adults is linear too, and Simpson's rule integrates its source. The adults
  // at noon follow from their numbers and slopes at both ends of the day.
  const auto slope = [&, rate = deaths](const LifeStages& at) {
    return at.pupae / (2 * entomology.pupa_days) - rate * at.adults;
  };
  const double at_noon =
      (morning.adults + own.stages.adults) / 2 + (slope(morning) - slope(own.stages)) / 8;
  const double infection_rate = biting_rate * felt.all;
  const double half_day = stable::exp(-(infection_rate + deaths) / 2);
  own.infected = half_day * half_day * own.infected +
                 infection_rate / 6 *
                     (half_day * (half_day * morning.adults + 4 * at_noon) + own.stages.adults);
}

double Mosquitoes::bites_to_come(const PlacePlan& place) const {
  double bites = 0;
  for (std::size_t i = 0; i < species_.size(); ++i) {
    const Species& species = place.conditions.species[i];
    const Population& own = species_[i];
    const double mosquitoes = own.infectious.all + own.infections.sum() +
                              species.feeding_rate * own.stages.adults * infectivity_.sum();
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

void Mosquitoes::set_habitat(std::span<const double> left) {
  for (std::size_t i = 0; Population & own : species_) {
    own.habitat_left = left[i++];
    own.is_undisturbed = own.is_undisturbed && own.habitat_left == 1;
  }
}

void Mosquitoes::clear() {
  infectivity_.clear();
  first_infectivity_ = {};
  for (Population& own : species_) {
    own.infected = 0;
    own.infectious = {};
    own.infections.clear();
    own.bites.clear();
  }
}

}  // namespace fadeout::individuals

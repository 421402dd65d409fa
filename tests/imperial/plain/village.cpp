#include "imperial/plain/village.hpp"

#include <algorithm>
#include <numeric>

#include "models/imperial/participation.hpp"
#include "models/imperial/start.hpp"
#include "models/imperial/system.hpp"

namespace fadeout::imperial {

std::unique_ptr<System> make_plain_system(const Scenario& scenario, const OutputSpec& outputs) {
  return ImperialSystem<PlainVillage>::make(scenario, outputs);
}

Hosts PlainVillage::start(const Plan& plan, const PlacePlan& place, const StreamKey& key,
                          const std::atomic<bool>* /*stop*/) {
  follow(plan, place);
  first_key_ = key;
  reseed(key);
  totals = {};
  morning_ = plan.first_day + 1;
  since_survey_.assign(plan.ages.size(), {});
  people_.assign(static_cast<std::size_t>(place.conditions.population), {});
  const std::shared_ptr<const Equilibrium> equilibrium = starting_people(place);
  for (Person& person : people_) {
    double age = unbounded;
    if (const Demography& demography = place.conditions.demography; demography.is_by_age()) {
      const double of_band = stream_.uniform();
      age = demography.starting_age(of_band, stream_.uniform());
    }
    while (age >= Equilibrium::oldest && !place.conditions.demography.is_by_age())
      age = human().life_days * stream_.exponential();
    person.birth = plan.first_day - static_cast<int>(std::lround(age));
    std::size_t& group = person.home.group;
    for (double left = stream_.uniform(); group + 1 < group_count && left >= group_weights[group];)
      left -= group_weights[group++];

    const Equilibrium::Class& own = equilibrium->at(group, plan.first_day - person.birth);
    person.infection.level = own.infection_immunity;
    person.clinical.level = own.clinical_immunity;
    person.severe.level = own.severe_immunity;
    person.detection.level = own.detection_immunity;
    person.maternal_clinical = own.maternal_clinical;
    person.maternal_severe = own.maternal_severe;
    person.clearance_rate = 1 / human().treated_days;
    enter(person, person, own.state_at(stream_.uniform()), plan.first_day);
  }
  return hosts_on(plan.first_day);
}

void PlainVillage::follow(const Plan& plan, const PlacePlan& place) {
  plan_ = &plan;
  place_ = &place;
}

double PlainVillage::exposure(const Person& person, int day) const {
  return place_->start->tables->biting[person.home.group] *
         biting_at_age(human(), day - person.birth);
}

Attempt PlainVillage::attempt(const Person& person, std::size_t species, int day) const {
  if (!person.home.net_round && !person.home.spray_round) return {};
  Barrier net;
  if (person.home.net_round) {
    const Round& round = place_->rounds[*person.home.net_round];
    net = net_barrier(std::get<Nets>(round.what).effects[species], day - round.day);
  }
  Barrier spray;
  if (person.home.spray_round) {
    const Round& round = place_->rounds[*person.home.spray_round];
    spray = spray_barrier(std::get<Spraying>(round.what).effects[species],
                          place_->conditions.entomology.indoor_feeding_chance, day - round.day);
  }
  return attempt_on(place_->conditions.species[species], net, spray);
}

double PlainVillage::detection(const Person& person, int day) const {
  return detection_chance(human(), concealment(human(), person.detection.level),
                          detection_age_weight(human(), day - person.birth));
}

Hosts PlainVillage::hosts_on(int day) const {
  Hosts hosts;
  for (const Person& person : people_) {
    const double weight = exposure(person, day);
    hosts.exposure += weight;
    hosts.infectivity.all += weight * person.infectivity;
    if (person.origin != Origin::home) hosts.infectivity.imported += weight * person.infectivity;
    if (person.origin == Origin::outside) hosts.infectivity.outside += weight * person.infectivity;
    for (std::size_t species = 0; species < place_->conditions.species.size(); ++species) {
      const Attempt chances = attempt(person, species, day);
      hosts.fails[species] += weight * chances.fails;
      hosts.repelled[species] += weight * chances.repelled;
    }
  }
  return hosts;
}

void PlainVillage::enter(Person& person, const Person& morning, State state, int day) const {
  person.infectivity = state == State::asymptomatic
                           ? asymptomatic_infectivity(human(), detection(morning, day))
                       : state == State::subpatent ? human().subpatent_infectivity
                       : state == State::clinical  ? human().clinical_infectivity
                                                   : 0;
  person.state = state;
}

void PlainVillage::live_day(const Agenda& agenda, const Bites& bites) {
  const std::vector<Person> morning = people_;
  const std::vector<bool> is_bitten = draw_bitten(bites, agenda.day);
  const Human& h = human();
  const auto [infection, clinical, severe, detection, maternal_clinical, maternal_severe] =
      std::array{
          stable::exp(-1 / h.infection_immunity_days), stable::exp(-1 / h.clinical_immunity_days),
          stable::exp(-1 / h.severe_immunity_days),    stable::exp(-1 / h.detection_immunity_days),
          stable::exp(-1 / h.clinical_maternal_days),  stable::exp(-1 / h.severe_maternal_days)};
  for (std::size_t i = 0; i < people_.size(); ++i) {
    Person& person = people_[i];
    person.infection.level *= infection;
    person.clinical.level *= clinical;
    person.severe.level *= severe;
    person.detection.level *= detection;
    person.maternal_clinical *= maternal_clinical;
    person.maternal_severe *= maternal_severe;
    live_day(person, morning[i], is_bitten[i], agenda, bites);
    for (std::size_t band = 0; band < since_survey_.size(); ++band) {
      if (plan_->ages[band].holds(agenda.day - person.birth)) ++since_survey_[band].person_days;
    }
    if (stream_.chance(chance_of_death(agenda.day - person.birth, agenda.day)))
      replace(person, morning, agenda.day);
  }
  hold_rounds(agenda, morning);
  ++morning_;
}

double PlainVillage::chance_of_death(int age, int day) const {
  const Demography& demography = place_->conditions.demography;
  if (!demography.is_by_age()) return 1 / human().life_days;
  for (const DeathRates::Band& band : demography.on(day).bands) {
    if (age <= band.last_age) return band.chance;
  }
  return 1;
}

// The bites of a species are the events of a Poisson process, and each falls on one person.
std::vector<bool> PlainVillage::draw_bitten(const Bites& bites, int day) {
  double of_all_ages = 0;
  for (const Person& person : people_) of_all_ages += biting_at_age(human(), day - person.birth);
  std::vector<bool> is_bitten(people_.size());
  std::vector<double> weights(people_.size());
  for (std::size_t species = 0; species < place_->conditions.species.size(); ++species) {
    std::ranges::transform(people_, weights.begin(), [&](const Person& person) {
      return exposure(person, day) * attempt(person, species, day).bites;
    });
    std::partial_sum(weights.begin(), weights.end(), weights.begin());
    for (double time = stream_.exponential(); time < bites.on_adult[species] * of_all_ages;
         time += stream_.exponential()) {
      is_bitten[static_cast<std::size_t>(
          std::ranges::lower_bound(weights, stream_.uniform() * weights.back()) -
          weights.begin())] = true;
    }
  }
  return is_bitten;
}

double PlainVillage::unprotected_share(const Person& person, int day) {
  double share = 1;
  if (person.drug != no_product)
    share *= 1 - prophylaxis(place_->drugs[person.drug], day - person.drug_day);
  if (person.vaccine == no_product) return share;
  const Vaccine& vaccine = place_->vaccines[person.vaccine];
  return share *
         (1 - vaccine_efficacy(
                  person.is_boosted ? vaccine.booster : vaccine.primary, day - person.vaccine_day,
                  {stream_.normal(), stream_.normal(), stream_.normal(), stream_.normal()}));
}

void PlainVillage::live_day(Person& person, const Person& morning, bool is_bitten,
                            const Agenda& agenda, const Bites& bites) {
  const int day = agenda.day;
  if (is_bitten && day - morning.infection.boost_day >= human().infection_boost_days)
    person.infection = {morning.infection.level + 1, day};
  double from_bites = 0;
  double from_abroad = 0;
  if (can_be_infected(morning.state) && (is_bitten || agenda.import_chance > 0)) {
    const double unprotected = unprotected_share(morning, day);
    if (is_bitten)
      from_bites = -stable::log1p(-infection_chance(human(), plus_half(morning.infection.level)) *
                                  unprotected);
    from_abroad = -stable::log1p(-agenda.import_chance * unprotected);
  }
  const double hazard = from_bites + from_abroad +
                        (morning.state == State::treated ? morning.clearance_rate
                                                         : leaving_rate(human(), morning.state));
  if (hazard == 0 || !stream_.chance(-stable::expm1(-hazard))) return;

  const double cause = stream_.uniform() * hazard;
  if (cause >= from_bites + from_abroad)
    return enter(person, morning, next_state(morning.state), day);
  person.origin = totals.classify(cause >= from_bites, stream_.uniform() * bites.total, bites);
  infect(person, morning, agenda);
}

void PlainVillage::infect(Person& person, const Person& morning, const Agenda& agenda) {
  const int day = agenda.day;
  const auto boost = [&](Immunity Person::*immunity, double boost_days) {
    if (day - (morning.*immunity).boost_day >= boost_days)
      person.*immunity = {(morning.*immunity).level + 1, day};
  };
  boost(&Person::clinical, human().clinical_boost_days);
  boost(&Person::severe, human().severe_boost_days);
  boost(&Person::detection, human().detection_boost_days);

  const int age = day - morning.birth;
  const double severe =
      severe_chance(human(), plus_half(morning.severe.level) + morning.maternal_severe,
                    severe_age_weight(human(), age));
  const bool is_clinical = stream_.chance(
      clinical_chance(human(), plus_half(morning.clinical.level) + morning.maternal_clinical));
  ++totals.infections;
  totals.severe += severe;
  totals.clinical += is_clinical ? 1 : 0;
  today.add_infection(age, is_clinical, severe);
  for (std::size_t band = 0; band < since_survey_.size(); ++band) {
    if (!plan_->ages[band].holds(age)) continue;
    since_survey_[band].severe += severe;
    since_survey_[band].clinical += is_clinical ? 1 : 0;
  }
  enter(person, morning, is_clinical ? State::clinical : State::asymptomatic, day);

  const Agenda::Treatment* treatment =
      is_clinical ? treatment_for(agenda, stream_.uniform()) : nullptr;
  if (treatment == nullptr) return;
  ++totals.doses;
  Books{totals, today}.pay(treatment->item, treatment->unit_cost);
  const Drug& drug = place_->drugs[treatment->drug];
  if (!is_cleared(person, drug, day)) return;
  person.state = State::treated;
  person.infectivity = human().clinical_infectivity * drug.infectivity_factor;
  person.drug = drug.id;
  person.drug_day = day;
}

bool PlainVillage::is_cleared(Person& person, const Drug& drug, int day) {
  const Resistance& resistance = drug.resistance;
  if (!stream_.chance(drug.efficacy)) return false;
  if (resistance.is_present && stream_.chance(resistance.fails_early[day])) return false;
  const bool is_slow = resistance.is_present && stream_.chance(resistance.clears_slowly[day]);
  person.clearance_rate = 1 / (is_slow ? resistance.slow_days : human().treated_days);
  return true;
}

void PlainVillage::replace(Person& person, std::span<const Person> morning, int day) {
  std::vector<const Person*> mothers;
  for (const Person& other : morning) {
    if (other.home.group == person.home.group && mothers_ages.holds(day - other.birth))
      mothers.push_back(&other);
  }
  const Person& mother = mothers.empty() ? morning[stream_.below(morning.size())]
                                         : *mothers[stream_.below(mothers.size())];
  person = {.home = person.home,
            .birth = day,
            .maternal_clinical = human().clinical_maternal_share * mother.clinical.level,
            .maternal_severe = human().severe_maternal_share * mother.severe.level};
}

void PlainVillage::hold_rounds(const Agenda& agenda, std::span<const Person> morning) {
  for (std::uint32_t who = 0; who < people_.size(); ++who) {
    for (const std::uint32_t round : agenda.rounds) offer(round, who, morning[who], agenda.day);
    Person& person = people_[who];
    if (person.home.last_net_day <= agenda.day) person.home.net_round.reset();
    if (person.home.last_spray_day <= agenda.day) person.home.spray_round.reset();
    give_doses(person, agenda);
  }
}

void PlainVillage::offer(std::uint32_t number, std::uint32_t who, const Person& morning, int day) {
  const Round& round = place_->rounds[number];
  Person& person = people_[who];
  const auto* treatment = std::get_if<MassTreatment>(&round.what);
  const auto* course = std::get_if<Vaccination>(&round.what);
  if (treatment != nullptr && !treatment->ages.holds(day - morning.birth)) return;
  if (course != nullptr && (!course->ages.holds(day - person.birth) ||
                            day - person.last_dose_day <= course->min_wait_days))
    return;
  if (!takes_part(round.uptake, place_->conditions.willingness, first_key_, who, stream_)) return;

  if (course != nullptr) {
    person.last_dose_day = day;
    person.doses_due.push_back({day, number, 0});
    return;
  }
  Books{totals, today}.pay(item_of(round.source), round.unit_cost);
  if (treatment != nullptr) {
    ++totals.doses;
    if (person.birth == morning.birth && is_cleared(person, treatment->drug, day))
      treat(person, morning, treatment->drug, day);
  } else if (const auto* nets = std::get_if<Nets>(&round.what)) {
    person.home.net_round = number;
    person.home.last_net_day = day + days_kept(*nets, stream_);
  } else {
    const int days = std::get<Spraying>(round.what).effect_days;
    person.home.spray_round = number;
    person.home.last_spray_day = days > 0 ? day + days : no_day;
  }
}

void PlainVillage::treat(Person& person, const Person& morning, const Drug& drug, int day) {
  const bool is_patent =
      morning.state == State::clinical ||
      (morning.state == State::asymptomatic && stream_.chance(detection(morning, morning_)));
  person.state = is_patent ? State::treated : State::susceptible;
  person.infectivity = is_patent ? morning.infectivity * drug.infectivity_factor : 0;
  person.origin = morning.origin;
  person.drug = drug.id;
  person.drug_day = day;
}

void PlainVillage::give_doses(Person& person, const Agenda& agenda) {
  for (Dose& dose : person.doses_due) {
    if (dose.day != agenda.day) continue;
    const Round& round = place_->rounds[dose.round];
    const auto& course = std::get<Vaccination>(round.what);
    if (dose.number > 2 &&
        !stream_.chance(booster_coverage(*place_, agenda, round, dose.number - 3)))
      continue;
    ++totals.vaccine_doses;
    Books{totals, today}.pay(item_of(round.source), round.unit_cost);
    person.last_dose_day = agenda.day;
    if (dose.number >= 2) {
      person.vaccine = course.vaccine.id;
      person.is_boosted = dose.number > 2;
      person.vaccine_day = agenda.day;
    }
    if (dose.number < 2 + course.boosters.size())
      dose.day += days_to_next_dose(course, dose.number++, agenda.day_of_year);
  }
  std::erase_if(person.doses_due, [&](const Dose& dose) { return dose.day <= agenda.day; });
}

double PlainVillage::infected() const {
  return static_cast<double>(std::ssize(people_) -
                             std::ranges::count(people_, State::susceptible, &Person::state));
}

double PlainVillage::net_users() const {
  return static_cast<double>(std::ranges::count_if(
      people_, [](const Person& person) { return person.home.net_round.has_value(); }));
}

double PlainVillage::chance_of_positive(const Person& person) const {
  if (person.state == State::asymptomatic) return detection(person, morning_);
  return can_be_infected(person.state) ? 0 : 1;
}

double PlainVillage::positive() const {
  double sum = 0;
  for (const Person& person : people_) sum += chance_of_positive(person);
  return sum;
}

void PlainVillage::count_ages(ByAgeGroup& people) const {
  for (const Person& person : people_) ++people[burden_group_of(morning_ - person.birth)];
}

double PlainVillage::survey(std::span<BandCounts> bands) {
  for (std::size_t band = 0; band < bands.size(); ++band) {
    bands[band] += std::exchange(since_survey_[band], {});
    for (const Person& person : people_) {
      if (!plan_->ages[band].holds(morning_ - person.birth)) continue;
      bands[band] += {.people = 1,
                      .positive = chance_of_positive(person),
                      .infected = person.state == State::susceptible ? 0.0 : 1.0};
    }
  }
  return positive();
}

}  // namespace fadeout::imperial

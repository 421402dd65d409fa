// The plain kernel, which visits every person on every day and follows the model's steps to the
// letter. It is the standard that the event kernel is tested against, and no scenario runs on it.
#pragma once

#include <numeric>
#include <set>

#include "individuals/events/cohorts.hpp"
#include "individuals/participation.hpp"
#include "individuals/system.hpp"

namespace fadeout::individuals {

inline constexpr int long_ago = std::numeric_limits<int>::min() / 2;

inline double prevented_by(const Drug& drug, int days) {
  return std::exp(-std::pow(days / drug.prophylaxis_days, drug.prophylaxis_shape));
}

struct Immunity {
  double level = 0;
  int boost_day = long_ago;
};

struct Dose {
  int day;
  std::uint32_t round;
  std::size_t number;
};

/// What passes from someone who dies to the newborn who replaces them.
struct Home {
  std::size_t group = 0;
  HeldRound net;
  int last_net_day = 0;
  HeldRound spray;
  int last_spray_day = 0;
};

struct PlainPerson {
  Home home;
  int birth = 0;
  State state = State::susceptible;
  double infectivity = 0;
  Origin origin = Origin::home;
  ProductId drug = no_product;
  int drug_day = 0;
  ProductId vaccine = no_product;
  bool is_boosted = false;
  int vaccine_day = 0;
  int last_dose_day = long_ago;
  std::vector<Dose> doses_due;
};

struct PlainDay {
  const Plan& plan;
  const PlacePlan& place;
  const Agenda& agenda;
  const Bites& bites;
  Totals& totals;
  DayBook& today;
  std::span<BandCounts> bands;
  Stream& stream;

  void count_infection(const PlainPerson& person, bool is_clinical, double severe) const {
    const int age = agenda.day - person.birth;
    ++totals.infections;
    totals.severe += severe;
    totals.clinical += is_clinical ? 1 : 0;
    today.add_infection(age, is_clinical, severe);
    for (std::size_t band = 0; band < bands.size(); ++band) {
      if (!plan.ages[band].holds(age)) continue;
      bands[band].severe += severe;
      bands[band].clinical += is_clinical ? 1 : 0;
    }
  }

  /// Returns the drug that a clinical case gets, or null.
  [[nodiscard]] const Drug* treat(bool is_indigenous) const {
    const Agenda::Treatment* treatment = treatment_for(agenda, stream.uniform());
    if (treatment == nullptr) return nullptr;
    ++totals.doses;
    Books{totals, today}.pay(treatment->item, treatment->unit_cost);
    if (stream.chance(place.conditions.reporting)) {
      ++totals.reported;
      totals.reported_indigenous += is_indigenous ? 1 : 0;
    }
    return &place.drugs[treatment->drug];
  }
};

/// `Course` has the steps that are the parasite's own.
template <class Course>
class PlainVillage {
 public:
  Totals totals;
  DayBook today;

  const Hosts& start(const Plan& plan, const PlacePlan& place, const StreamKey& key,
                     const std::atomic<bool>* /*stop*/ = nullptr) {
    follow(plan, place);
    first_key_ = key;
    reseed(key);
    totals = {};
    morning_ = plan.first_day + 1;
    since_survey_.assign(plan.ages.size(), {});
    people_.assign(static_cast<std::size_t>(place.conditions.population), {});
    const std::shared_ptr<const SteadyState> equilibrium = starting_people(place);
    for (Person& person : people_) {
      double age = unbounded;
      if (const Demography& demography = place.conditions.demography; demography.is_by_age()) {
        const double of_band = stream_.uniform();
        age = demography.starting_age(of_band, stream_.uniform());
      }
      while (age >= SteadyState::oldest && !place.conditions.demography.is_by_age())
        age = human().life_days * stream_.exponential();
      person.birth = plan.first_day - static_cast<int>(std::lround(age));
      std::size_t& group = person.home.group;
      for (double left = stream_.uniform();
           group + 1 < group_count && left >= group_weights[group];)
        left -= group_weights[group++];

      course_.start(person, *equilibrium, plan.first_day, stream_);
    }
    return hosts_ = hosts_on(plan.first_day);
  }

  void follow(const Plan& plan, const PlacePlan& place) {
    plan_ = &plan;
    place_ = &place;
    course_ = Course(place);
  }

  void reseed(const StreamKey& key) { stream_ = {key, Purpose::transitions}; }
  const Hosts& hosts() { return hosts_ = hosts_on(morning_); }

  void live_day(const Agenda& agenda, const Bites& bites) {
    const std::vector<Person> morning = people_;
    const std::vector<int> bitten = draw_bites(bites, agenda.day);
    const PlainDay day{*plan_, *place_, agenda, bites, totals, today, since_survey_, stream_};
    for (std::size_t i = 0; i < people_.size(); ++i) {
      Person& person = people_[i];
      course_.live_day(person, morning[i], bitten[i], day);
      for (std::size_t band = 0; band < since_survey_.size(); ++band) {
        if (plan_->ages[band].holds(agenda.day - person.birth)) ++since_survey_[band].person_days;
      }
      if (stream_.chance(chance_of_death(agenda.day - person.birth, agenda.day)))
        replace(person, morning, agenda.day);
    }
    hold_rounds(agenda, morning);
    ++morning_;
  }

  void hold_rounds(const Agenda& agenda) { hold_rounds(agenda, std::vector(people_)); }

  [[nodiscard]] double infected() const {
    return static_cast<double>(std::ssize(people_) -
                               std::ranges::count(people_, State::susceptible, &Person::state));
  }

  [[nodiscard]] Hypnozoites hypnozoites() const {
    Hypnozoites all;
    for (const Person& person : people_) {
      all.carriers += Course::batches(person) > 0 ? 1 : 0;
      all.batches += Course::batches(person);
    }
    return all;
  }

  [[nodiscard]] double net_users() const {
    return static_cast<double>(std::ranges::count_if(
        people_, [](const Person& person) { return person.home.net.exists(); }));
  }

  [[nodiscard]] double positive() const {
    double sum = 0;
    for (const Person& person : people_) sum += chance_of_positive(person);
    return sum;
  }

  [[nodiscard]] double positive_at_most() const { return positive(); }

  void count_ages(ByAgeGroup& people) const {
    for (const Person& person : people_) ++people[burden_group_of(morning_ - person.birth)];
  }

  double survey(std::span<BandCounts> bands) {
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

 private:
  using Person = typename Course::Person;

  [[nodiscard]] const Human& human() const { return place_->conditions.human; }
  [[nodiscard]] double chance_of_positive(const Person& person) const {
    return course_.chance_of_positive(person, morning_);
  }

  [[nodiscard]] double exposure(const Person& person, int day) const {
    return place_->start->tables->biting[person.home.group] *
           biting_at_age(human(), day - person.birth);
  }

  [[nodiscard]] Attempt attempt(const Person& person, std::size_t species, int day) const {
    if (!person.home.net.exists() && !person.home.spray.exists()) return {};
    Barrier net;
    if (person.home.net.exists()) {
      const auto [number, since] = person.home.net;
      const Round& round = place_->rounds[static_cast<std::size_t>(number)];
      const NetEffect& effect = std::get<Nets>(round.what).effects[species];
      net = net_barrier_with(effect, insecticide_left(effect, day - since));
    }
    Barrier spray;
    if (person.home.spray.exists()) {
      const auto [number, since] = person.home.spray;
      const Round& round = place_->rounds[static_cast<std::size_t>(number)];
      spray = spray_barrier(std::get<Spraying>(round.what).effects[species],
                            place_->conditions.entomology.indoor_feeding_chance, day - since);
    }
    return attempt_on(place_->conditions.species[species], net, spray);
  }

  [[nodiscard]] Hosts hosts_on(int day) const {
    Hosts hosts;
    for (const Person& person : people_) {
      const double weight = exposure(person, day);
      hosts.exposure += weight;
      hosts.infectivity.all += weight * person.infectivity;
      if (person.origin != Origin::home) hosts.infectivity.imported += weight * person.infectivity;
      if (person.origin == Origin::outside)
        hosts.infectivity.outside += weight * person.infectivity;
      for (std::size_t species = 0; species < place_->conditions.species.size(); ++species) {
        const Attempt chances = attempt(person, species, day);
        hosts.fails[species] += weight * chances.fails;
        hosts.repelled[species] += weight * chances.repelled;
      }
    }
    return hosts;
  }

  [[nodiscard]] double chance_of_death(int age, int day) const {
    const Demography& demography = place_->conditions.demography;
    if (!demography.is_by_age()) return 1 / human().life_days;
    for (const DeathRates::Band& band : demography.on(day).bands) {
      if (age <= band.last_age) return band.chance;
    }
    return 1;
  }

  // The bites of a species are the events of a Poisson process, and each falls on one person.
  std::vector<int> draw_bites(const Bites& bites, int day) {
    double of_all_ages = 0;
    for (const Person& person : people_) of_all_ages += biting_at_age(human(), day - person.birth);
    std::vector<int> counts(people_.size());
    std::vector<double> weights(people_.size());
    for (std::size_t species = 0; species < place_->conditions.species.size(); ++species) {
      std::ranges::transform(people_, weights.begin(), [&](const Person& person) {
        return exposure(person, day) * attempt(person, species, day).bites;
      });
      std::partial_sum(weights.begin(), weights.end(), weights.begin());
      for (double time = stream_.exponential(); time < bites.on_adult[species] * of_all_ages;
           time += stream_.exponential()) {
        ++counts[static_cast<std::size_t>(
            std::ranges::lower_bound(weights, stream_.uniform() * weights.back()) -
            weights.begin())];
      }
    }
    return counts;
  }

  void replace(Person& person, std::span<const Person> morning, int day) {
    std::vector<const Person*> mothers;
    for (const Person& other : morning) {
      if (other.home.group == person.home.group && mothers_ages.holds(day - other.birth))
        mothers.push_back(&other);
    }
    const Person& mother = mothers.empty() ? morning[stream_.below(morning.size())]
                                           : *mothers[stream_.below(mothers.size())];
    const Home home = person.home;
    person = course_.child_of(mother);
    person.home = home;
    person.birth = day;
  }

  void hold_rounds(const Agenda& agenda, std::span<const Person> morning) {
    for (const auto [number, cases] : agenda.searches)
      search(place_->rounds[number], cases, morning, agenda.day);
    for (std::uint32_t who = 0; who < people_.size(); ++who) {
      for (const std::uint32_t round : agenda.rounds) offer(round, who, morning[who], agenda.day);
      Person& person = people_[who];
      if (person.home.last_net_day <= agenda.day) person.home.net = {};
      if (person.home.last_spray_day <= agenda.day) person.home.spray = {};
      give_doses(person, agenda);
    }
  }

  void offer(std::uint32_t number, std::uint32_t who, const Person& morning, int day) {
    const Round& round = place_->rounds[number];
    Person& person = people_[who];
    const auto* treatment = std::get_if<MassTreatment>(&round.what);
    const auto* course = std::get_if<Vaccination>(&round.what);
    const auto* test = std::get_if<CaseDetection>(&round.what);
    if (test != nullptr && !test->ages.holds(day - morning.birth)) return;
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
      give_drug(person, morning, treatment->drug, day);
    } else if (test != nullptr) {
      if (examine(*test, morning)) treat_found(person, morning, *test, day);
    } else if (const auto* nets = std::get_if<Nets>(&round.what)) {
      person.home.net = {static_cast<std::int32_t>(number), day};
      person.home.last_net_day = day + days_kept(*nets, stream_);
    } else {
      const int days = std::get<Spraying>(round.what).effect_days;
      person.home.spray = {static_cast<std::int32_t>(number), day};
      person.home.last_spray_day = days > 0 ? day + days : no_day;
    }
  }

  void give_drug(Person& person, const Person& morning, const Drug& drug, int day) {
    ++totals.doses;
    if (person.birth == morning.birth)
      course_.give_drug(person, morning, drug, day, morning_, stream_);
  }

  bool examine(const CaseDetection& test, const Person& morning) {
    ++totals.tests;
    const bool is_counted = test.is_by_pcr ? morning.state != State::susceptible
                                           : stream_.chance(chance_of_positive(morning));
    return is_counted && stream_.chance(test.sensitivity);
  }

  void treat_found(Person& person, const Person& morning, const CaseDetection& test, int day) {
    Books{totals, today}.pay(routine_treatment, test.treatment_cost);
    give_drug(person, morning, test.drug, day);
  }

  void search(const Round& round, int cases, std::span<const Person> morning, int day) {
    const auto& test = std::get<CaseDetection>(round.what);
    std::set<std::size_t> found;
    for (int i = 0; i < cases; ++i) {
      std::vector<double> weights(morning.size());
      std::ranges::transform(morning, weights.begin(), [&](const Person& one) {
        return one.state == State::susceptible ? 1 : round.search()->targeting_ratio;
      });
      for (int tested = 0; tested < round.search()->tests; ++tested) {
        double left = stream_.uniform() * std::accumulate(weights.begin(), weights.end(), 0.0);
        std::size_t who = 0;
        for (; who + 1 < weights.size() && left >= weights[who]; ++who) left -= weights[who];
        weights[who] = 0;
        Books{totals, today}.pay(item_of(round.source), round.unit_cost);
        if (examine(test, morning[who])) found.insert(who);
      }
    }
    for (const std::size_t who : found) treat_found(people_[who], morning[who], test, day);
  }

  void give_doses(Person& person, const Agenda& agenda) {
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

  const Plan* plan_ = nullptr;
  const PlacePlan* place_ = nullptr;
  StreamKey first_key_;
  Stream stream_;
  int morning_ = 0;
  Hosts hosts_;
  std::vector<Person> people_;
  std::vector<BandCounts> since_survey_;
  Course course_;
};

}  // namespace fadeout::individuals

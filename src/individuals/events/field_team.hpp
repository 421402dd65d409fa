// Carries out a place's rounds, and what follows from them on later days.
#pragma once

#include <functional>
#include <queue>
#include <vector>

#include "individuals/events/testing.hpp"
#include "individuals/participation.hpp"

namespace fadeout::individuals {

template <class People>
class FieldTeam {
 public:
  void start(const StreamKey& key) {
    *this = {};
    first_key_ = key;
    reseed(key);
  }
  void reseed(const StreamKey& key) { stream_ = {key, Purpose::interventions}; }

  /// Tests and mass treatment go by the state that people have in the morning, so they are decided
  /// then.
  void plan_treatments(People& people, const PlacePlan& place, const Agenda& agenda,
                       const Books& books);

  /// Does the day's work in the evening.
  void hold_rounds(People& people, const PlacePlan& place, const Agenda& agenda,
                   const Books& books);

  /// Returns whether the two functions above have anything to do.
  [[nodiscard]] bool has_work(const Agenda& agenda) const {
    return !agenda.rounds.empty() || !agenda.searches.empty() ||
           (!appointments_.empty() && appointments_.top().day <= agenda.day);
  }

  /// Forgets the doses of someone who has died.
  void forget(std::uint32_t who) {
    if (!last_dose_days_.empty()) last_dose_days_[who] = long_ago;
  }

 private:
  static constexpr std::int32_t long_ago = std::numeric_limits<std::int32_t>::min() / 2;

  struct Patient {
    std::uint32_t who;
    std::int32_t birth;
    typename People::Cure cure;
  };

  /// A net that is thrown away, a spray that ends for everyone, or a dose of a vaccine.
  struct Appointment {
    std::int32_t day;
    std::uint32_t who;
    std::uint32_t round;
    std::uint32_t dose = 0;
    std::int32_t since = 0;  // the day of the round, or for a dose that of their birth

    // The first two fields nearly always decide, and as one number they do so without a branch.
    bool operator>(const Appointment& other) const {
      const auto turn = [](const Appointment& one) {
        return std::int64_t{one.day} << 32 | one.who;
      };
      if (turn(*this) != turn(other)) [[likely]]
        return turn(*this) > turn(other);
      return std::tie(round, dose, since) > std::tie(other.round, other.dose, other.since);
    }
  };

  void give_drug(People& people, std::uint32_t who, const Drug& drug, int day, const Books& books) {
    ++books.totals.doses;
    if (const auto cure = people.draw_cure(who, drug, day, stream_))
      patients_.push_back({who, people.births()[who], *cure});
  }

  void test_in_round(People& people, const PlacePlan& place, const Round& round, int day,
                     const Books& books);
  void treat_found(People& people, std::uint32_t who, const CaseDetection& test, int day,
                   const Books& books) {
    books.pay(routine_treatment, test.treatment_cost);
    give_drug(people, who, test.drug, day, books);
  }

  static void end_spray(People& people, HeldRound held);
  void protect(People& people, const PlacePlan& place, HeldRound held, const Books& books);
  void enrol(const People& people, const PlacePlan& place, std::uint32_t round, int day);
  void give_dose(People& people, const PlacePlan& place, const Agenda& agenda, Appointment due,
                 const Books& books);
  [[nodiscard]] bool takes_part(const PlacePlan& place, const Round& round, std::uint32_t who) {
    return individuals::takes_part(round.uptake, place.conditions.willingness, first_key_, who,
                                   stream_);
  }

  StreamKey first_key_;
  Stream stream_;
  std::vector<Patient> patients_;
  std::priority_queue<Appointment, std::vector<Appointment>, std::greater<>> appointments_;
  std::vector<std::int32_t> last_dose_days_;  // by person, from the first vaccination on
};

template <class People>
void FieldTeam<People>::plan_treatments(People& people, const PlacePlan& place,
                                        const Agenda& agenda, const Books& books) {
  const int day = agenda.day;
  for (const std::uint32_t number : agenda.rounds) {
    const Round& round = place.rounds[number];
    if (std::holds_alternative<CaseDetection>(round.what))
      test_in_round(people, place, round, day, books);
    const auto* treatment = std::get_if<MassTreatment>(&round.what);
    if (treatment == nullptr) continue;
    for_each_of_age(people.births(), 0, people.size(), treatment->ages, day,
                    [&](std::uint32_t who) {
                      if (!takes_part(place, round, who)) return;
                      books.pay(item_of(round.source), round.unit_cost);
                      give_drug(people, who, treatment->drug, day, books);
                    });
  }
  for (const auto [number, cases] : agenda.searches) {
    const Round& round = place.rounds[number];
    const auto& test = std::get<CaseDetection>(round.what);
    const double tests = 1.0 * cases * round.search()->tests;
    books.totals.tests += tests;
    books.pay(item_of(round.source), tests * round.unit_cost);
    for (const std::uint32_t who : found_near(people, test, *round.search(), cases, stream_))
      treat_found(people, who, test, day, books);
  }
}

template <class People>
void FieldTeam<People>::test_in_round(People& people, const PlacePlan& place, const Round& round,
                                      int day, const Books& books) {
  constexpr double few = 0.3;
  const auto& test = std::get<CaseDetection>(round.what);
  const auto examine = [&](std::uint32_t who) {
    ++books.totals.tests;
    books.pay(item_of(round.source), round.unit_cost);
    if (is_found(people, who, test, stream_)) treat_found(people, who, test, day, books);
  };
  if (round.uptake.spread == 0 && round.uptake.coverage < few) {
    return for_each_first_event(stream_, -stable::log1p(-round.uptake.coverage), 0, people.size(),
                                [&](std::uint32_t who, double /*time*/) {
                                  if (test.ages.holds(day - people.births()[who])) examine(who);
                                });
  }
  for_each_of_age(people.births(), 0, people.size(), test.ages, day, [&](std::uint32_t who) {
    if (takes_part(place, round, who)) examine(who);
  });
}

template <class People>
void FieldTeam<People>::hold_rounds(People& people, const PlacePlan& place, const Agenda& agenda,
                                    const Books& books) {
  for (const auto& [who, birth, cure] : patients_) {
    if (people.births()[who] == birth) people.cure(who, cure, agenda.day);
  }
  patients_.clear();
  for (const std::uint32_t number : agenda.rounds) {
    const auto& what = place.rounds[number].what;
    if (std::holds_alternative<Vaccination>(what)) {
      enrol(people, place, number, agenda.day);
    } else if (std::holds_alternative<Nets>(what) || std::holds_alternative<Spraying>(what)) {
      protect(people, place, {static_cast<std::int32_t>(number), agenda.day}, books);
    }
  }

  while (!appointments_.empty() && appointments_.top().day <= agenda.day) {
    const Appointment due = appointments_.top();
    appointments_.pop();
    const auto& what = place.rounds[due.round].what;
    const HeldRound held{static_cast<std::int32_t>(due.round), due.since};
    if (std::holds_alternative<Vaccination>(what)) {
      give_dose(people, place, agenda, due, books);
    } else if (std::holds_alternative<Spraying>(what)) {
      end_spray(people, held);
    } else if (const Protection own = people.protection(due.who); own.net == held) {
      people.protect(due.who, {.spray = own.spray});
    }
  }
}

template <class People>
void FieldTeam<People>::protect(People& people, const PlacePlan& place, HeldRound held,
                                const Books& books) {
  const auto number = static_cast<std::uint32_t>(held.round);
  const Round& round = place.rounds[number];
  const auto* nets = std::get_if<Nets>(&round.what);
  for (std::uint32_t who = 0; who < people.size(); ++who) {
    if (!takes_part(place, round, who)) continue;
    books.pay(item_of(round.source), round.unit_cost);
    Protection protection = people.protection(who);
    (nets != nullptr ? protection.net : protection.spray) = held;
    people.protect(who, protection);
    if (nets != nullptr)
      appointments_.push({held.day + days_kept(*nets, stream_), who, number, 0, held.day});
  }
  if (const auto* spraying = std::get_if<Spraying>(&round.what);
      spraying != nullptr && spraying->effect_days > 0)
    appointments_.push({held.day + spraying->effect_days, 0, number, 0, held.day});
}

template <class People>
void FieldTeam<People>::enrol(const People& people, const PlacePlan& place, std::uint32_t number,
                              int day) {
  const Round& round = place.rounds[number];
  const auto& course = std::get<Vaccination>(round.what);
  last_dose_days_.resize(people.size(), long_ago);
  for_each_of_age(people.births(), 0, people.size(), course.ages, day, [&](std::uint32_t who) {
    if (day - last_dose_days_[who] <= course.min_wait_days || !takes_part(place, round, who))
      return;
    last_dose_days_[who] = day;
    appointments_.push({day, who, number, 0, people.births()[who]});
  });
}

template <class People>
void FieldTeam<People>::give_dose(People& people, const PlacePlan& place, const Agenda& agenda,
                                  Appointment due, const Books& books) {
  constexpr std::uint32_t third = 2;
  const Round& round = place.rounds[due.round];
  const auto& course = std::get<Vaccination>(round.what);
  Resident& person = people.persons[due.who];
  if (person.birth != due.since) return;
  if (due.dose > third &&
      !stream_.chance(booster_coverage(place, agenda, round, due.dose - third - 1)))
    return;
  ++books.totals.vaccine_doses;
  books.pay(item_of(round.source), round.unit_cost);
  last_dose_days_[due.who] = due.day;
  if (due.dose >= third) {
    person.vaccine = course.vaccine.id;
    person.is_boosted = due.dose > third;
    person.vaccine_day = due.day;
  }
  if (due.dose == third + course.boosters.size()) return;
  due.day += days_to_next_dose(course, due.dose++, agenda.day_of_year);
  appointments_.push(due);
}

template <class People>
void FieldTeam<People>::end_spray(People& people, HeldRound held) {
  for (std::uint32_t who = 0; who < people.size(); ++who) {
    if (const Protection own = people.protection(who); own.spray == held)
      people.protect(who, {.net = own.net});
  }
}

}  // namespace fadeout::individuals

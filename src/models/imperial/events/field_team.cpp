#include "models/imperial/events/field_team.hpp"

#include "models/imperial/events/births.hpp"
#include "models/imperial/participation.hpp"

namespace fadeout::imperial {
namespace {

void end_spray(People& people, std::uint32_t round) {
  for (std::uint32_t who = 0; who < people.size(); ++who) {
    const Protection own = people.protection(who);
    if (std::cmp_equal(own.spray, round)) people.protect(who, {.net = own.net});
  }
}

}  // namespace

void FieldTeam::start(const StreamKey& key) {
  *this = {};
  first_key_ = key;
  reseed(key);
}

bool FieldTeam::takes_part(const PlacePlan& place, const Round& round, std::uint32_t who) {
  return imperial::takes_part(round.uptake, place.conditions.willingness, first_key_, who, stream_);
}

void FieldTeam::plan_treatments(const People& people, const PlacePlan& place, const Agenda& agenda,
                                const Books& books) {
  for (const std::uint32_t number : agenda.rounds) {
    const Round& round = place.rounds[number];
    const auto* treatment = std::get_if<MassTreatment>(&round.what);
    if (treatment == nullptr) continue;
    const Drug& drug = treatment->drug;
    for_each_of_age(
        people.births(), 0, people.size(), treatment->ages, agenda.day, [&](std::uint32_t who) {
          if (!takes_part(place, round, who)) return;
          ++books.totals.doses;
          books.pay(item_of(round.source), round.unit_cost);
          if (!stream_.chance(drug.efficacy)) return;
          const Clearance clearance = clearance_by(drug, agenda.day, stream_);
          if (clearance == Clearance::none) return;
          const Person& person = people.persons[who];
          const Disease& disease = people.diseases[who];
          const bool is_patent = person.state == State::clinical ||
                                 (person.state == State::asymptomatic &&
                                  stream_.chance(people.microscopy().chance(disease.position)));
          cures_.push_back(
              {who, person.birth, is_patent ? disease.infectivity * drug.infectivity_factor : 0,
               is_patent ? State::treated : State::susceptible,
               is_patent ? disease.origin : Origin::home, drug.id, clearance == Clearance::slow});
        });
  }
}

void FieldTeam::hold_rounds(People& people, const PlacePlan& place, const Agenda& agenda,
                            const Books& books) {
  for (const Cure& cure : cures_) {
    if (people.persons[cure.who].birth != cure.birth) continue;
    people.enter(cure.who, cure.state, cure.infectivity, cure.origin);
    people.take_drug(cure.who, place.drugs[cure.drug], agenda.day, cure.clears_slowly);
  }
  cures_.clear();

  for (const std::uint32_t number : agenda.rounds) {
    const auto& what = place.rounds[number].what;
    if (std::holds_alternative<Vaccination>(what)) {
      enrol(people, place, number, agenda.day);
    } else if (!std::holds_alternative<MassTreatment>(what)) {
      protect(people, place, number, books);
    }
  }

  while (!appointments_.empty() && appointments_.top().day <= agenda.day) {
    const Appointment due = appointments_.top();
    appointments_.pop();
    const auto& what = place.rounds[due.round].what;
    if (std::holds_alternative<Vaccination>(what)) {
      give_dose(people, place, agenda, due, books);
    } else if (std::holds_alternative<Spraying>(what)) {
      end_spray(people, due.round);
    } else if (const Protection own = people.protection(due.who);
               std::cmp_equal(own.net, due.round)) {
      people.protect(due.who, {.spray = own.spray});
    }
  }
}

void FieldTeam::protect(People& people, const PlacePlan& place, std::uint32_t number,
                        const Books& books) {
  const Round& round = place.rounds[number];
  const auto* nets = std::get_if<Nets>(&round.what);
  for (std::uint32_t who = 0; who < people.size(); ++who) {
    if (!takes_part(place, round, who)) continue;
    books.pay(item_of(round.source), round.unit_cost);
    Protection protection = people.protection(who);
    (nets != nullptr ? protection.net : protection.spray) = static_cast<std::int32_t>(number);
    people.protect(who, protection);
    if (nets != nullptr) appointments_.push({round.day + days_kept(*nets, stream_), who, number});
  }
  if (const auto* spraying = std::get_if<Spraying>(&round.what);
      spraying != nullptr && spraying->effect_days > 0)
    appointments_.push({round.day + spraying->effect_days, 0, number});
}

void FieldTeam::enrol(const People& people, const PlacePlan& place, std::uint32_t number, int day) {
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

void FieldTeam::give_dose(People& people, const PlacePlan& place, const Agenda& agenda,
                          Appointment due, const Books& books) {
  constexpr std::uint32_t third = 2;
  const Round& round = place.rounds[due.round];
  const auto& course = std::get<Vaccination>(round.what);
  Person& person = people.persons[due.who];
  if (person.birth != due.birth) return;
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

}  // namespace fadeout::imperial

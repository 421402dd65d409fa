#include "models/imperial/events/village.hpp"

#include <algorithm>

#include "models/imperial/events/births.hpp"
#include "models/imperial/events/first_events.hpp"
#include "models/imperial/events/infections.hpp"
#include "random/simd.hpp"

namespace fadeout::imperial {
namespace {

/// Lists that live for one day. All the places of a thread share them.
struct Workspace {
  Exposure exposure;
  std::vector<std::uint32_t> movers;
  std::vector<Newborn> newborns;
};

/// Returns how many of the days after `since`, up to `last`, someone began in a band of age.
std::int32_t days_in_band(const AgeBand& ages, std::int32_t birth, int since, int last) {
  return std::max(
      std::min(last + 1, birth + ages.to) - std::max(since + 1, birth + std::max(ages.from, 1)), 0);
}

}  // namespace

Hosts EventVillage::start(const Plan& plan, const PlacePlan& place, const StreamKey& key,
                          const std::atomic<bool>* stop) {
  people_.start(plan, place, key, stop);
  field_team_.start(key);
  follow(plan, place);
  reseed(key);
  totals = {};
  survey_day_ = plan.first_day;
  since_survey_.assign(plan.ages.size(), {});
  const Hosts at_start = people_.hosts();
  people_.next_morning();
  return at_start;
}

void EventVillage::follow(const Plan& plan, const PlacePlan& place) {
  plan_ = &plan;
  place_ = &place;
  people_.follow(place);
}

void EventVillage::reseed(const StreamKey& key) {
  stream_.seed(key, Purpose::transitions);
  deaths_ = {key, Purpose::deaths};
  field_team_.reseed(key);
}

void EventVillage::live_day(const Agenda& agenda, const Bites& bites) {
  thread_local Workspace shared;
  Workspace& work = shared;
  draw_newborns(people_, place_->conditions.demography, deaths_, work.newborns);
  field_team_.plan_treatments(people_, *place_, agenda, {totals, today});
  draw_movers(work.movers);
  const std::span<const Infection> infections =
      work.exposure.expose(people_, *place_, agenda, bites, stream_);

  // Where two steps change the same person, the later one wins.
  people_.next_morning();
  infect(people_, infections, {*plan_, *place_, agenda, bites, totals, today, since_survey_},
         stream_);
  move_on(people_, work.movers, agenda.day);
  replace(work.newborns, agenda.day);
  field_team_.hold_rounds(people_, *place_, agenda, {totals, today});
}

void EventVillage::hold_rounds(const Agenda& agenda) {
  field_team_.plan_treatments(people_, *place_, agenda, {totals, today});
  field_team_.hold_rounds(people_, *place_, agenda, {totals, today});
}

void EventVillage::draw_movers(std::vector<std::uint32_t>& movers) {
  movers.clear();
  for (const State state :
       {State::asymptomatic, State::subpatent, State::clinical, State::treated}) {
    const std::span<const std::uint32_t> list = people_.in_state(state);
    const auto count = static_cast<std::uint32_t>(list.size());
    const double fastest = state == State::treated ? people_.fastest_clearance() : 0;
    for_each_first_event(
        stream_, fastest > 0 ? fastest : leaving_rate(people_.tables().human, state), 0, count,
        [&](std::uint32_t position, double time) {
          if (fastest == 0 || time * fastest < people_.clearance_rate(list[position]))
            movers.push_back(list[position]);
        });
  }
  for (const std::uint32_t who : movers) people_.persons[who].is_due_to_move = true;
}

void EventVillage::replace(std::span<const Newborn> newborns, int day) {
  for (const Newborn& newborn : newborns) {
    for (std::size_t band = 0; band < since_survey_.size(); ++band) {
      since_survey_[band].person_days +=
          days_in_band(plan_->ages[band], people_.births()[newborn.who], survey_day_, day);
    }
    people_.replace(newborn);
    field_team_.forget(newborn.who);
  }
}

void EventVillage::count_ages(ByAgeGroup& people) const {
  vectorised([&people, births = people_.births(), morning = people_.morning()] {
    std::int32_t youngest = 0;
    std::int32_t oldest = 0;
    for (const std::int32_t birth : births) {
      youngest += morning - birth < burden_group_starts[1] ? 1 : 0;
      oldest += morning - birth >= burden_group_starts[2] ? 1 : 0;
    }
    people[0] += youngest;
    people[1] += static_cast<double>(births.size()) - youngest - oldest;
    people[2] += oldest;
  });
}

double EventVillage::survey(std::span<BandCounts> bands) {
  const int morning = people_.morning();
  const std::span<const std::int32_t> births = people_.births();
  for (std::size_t band = 0; band < bands.size(); ++band) {
    BandCounts counts = std::exchange(since_survey_[band], {});
    const AgeBand ages = plan_->ages[band];
    vectorised([&counts, births, ages, morning, since = survey_day_] {
      std::int32_t people = 0;
      std::int64_t days = 0;
      for (const std::int32_t birth : births) {
        people += ages.holds(morning - birth) ? 1 : 0;
        days += days_in_band(ages, birth, since, morning - 1);
      }
      counts.people = people;
      counts.person_days += static_cast<double>(days);
    });
    const auto count = [&](State state) {
      return static_cast<double>(std::ranges::count_if(
          people_.in_state(state),
          [&](std::uint32_t who) { return ages.holds(morning - births[who]); }));
    };
    counts.positive = count(State::clinical) + count(State::treated);
    counts.infected = counts.positive + count(State::subpatent);
    bands[band] += counts;
  }
  survey_day_ = morning - 1;
  return static_cast<double>(people_.patent()) + people_.microscopy().count(plan_->ages, bands);
}

}  // namespace fadeout::imperial

// The event kernel. A day touches only the people to whom something happens, and gives the same
// distribution of runs as the plain kernel.
#pragma once

#include "individuals/events/ages.hpp"
#include "individuals/events/day.hpp"
#include "individuals/events/field_team.hpp"

namespace fadeout::individuals {

/// The Residents of a place with a parasite's infections.
template <class P>
concept Infectable = requires(P people, const Day& day, std::uint32_t who, const Drug& drug,
                              const typename P::Cure& cure, const Newborn& newborn, Stream& stream,
                              std::span<const AgeBand> ages, std::span<BandCounts> bands) {
  // This takes the infections through a day, up to the next morning.
  people.live_day(day);
  { people.maternal_immunity(who) } -> std::same_as<std::array<double, 2>>;
  people.replace(newborn);
  // A cure is drawn from the morning's state, and takes effect in the evening.
  { people.draw_cure(who, drug, 0, stream) } -> std::same_as<std::optional<typename P::Cure>>;
  people.cure(who, cure, 0);
  // These are by microscopy. The second adds the positive and the infected to each band.
  { people.chance_of_positive(who) } -> std::same_as<double>;
  { people.positive(ages, bands) } -> std::same_as<double>;
};

template <Infectable People>
class EventVillage {
 public:
  Totals totals;
  DayBook today;

  const Hosts& start(const Plan& plan, const PlacePlan& place, const StreamKey& key,
                     const std::atomic<bool>* stop = nullptr) {
    follow(plan, place);
    people_.start(plan, key, stop);
    field_team_.start(key);
    reseed(key);
    totals = {};
    since_survey_.assign(plan.ages.size(), {});
    const Hosts& at_start = people_.hosts();
    people_.next_morning();
    calendar_.start(plan.ages, people_.births(), people_.morning());
    return at_start;
  }

  void follow(const Plan& plan, const PlacePlan& place) {
    plan_ = &plan;
    place_ = &place;
    people_.follow(place);
  }

  void reseed(const StreamKey& key) {
    stream_.seed(key, Purpose::transitions);
    deaths_ = {key, Purpose::deaths};
    reports_ = {key, Purpose::reports};
    classes_ = {key, Purpose::case_classes};
    field_team_.reseed(key);
  }

  const Hosts& hosts() { return people_.hosts(); }

  // Where two steps change the same person, the later one wins.
  void live_day(const Agenda& agenda, const Bites& bites) {
    draw_newborns(people_, place_->conditions.demography, deaths_, newborns_);
    const bool has_work = field_team_.has_work(agenda);
    if (has_work) field_team_.plan_treatments(people_, *place_, agenda, {totals, today});
    people_.live_day({*plan_, *place_, agenda, bites, totals, today, since_survey_, stream_,
                      reports_, classes_});
    calendar_.keep_up(people_.births(), people_.morning());
    for (const Newborn& newborn : newborns_) replace(newborn);
    if (has_work) field_team_.hold_rounds(people_, *place_, agenda, {totals, today});
  }

  void hold_rounds(const Agenda& agenda) {
    field_team_.plan_treatments(people_, *place_, agenda, {totals, today});
    field_team_.hold_rounds(people_, *place_, agenda, {totals, today});
  }

  [[nodiscard]] double infected() const { return static_cast<double>(people_.infected()); }
  [[nodiscard]] Hypnozoites hypnozoites() const { return people_.hypnozoites(); }
  [[nodiscard]] double net_users() const { return people_.cohorts().net_users(); }
  double positive() { return people_.positive({}, {}); }
  [[nodiscard]] double positive_at_most() const { return people_.positive_at_most(); }
  void count_ages(ByAgeGroup& people) const {
    count_by_age(people_.births(), people_.morning(), people);
  }

  double survey(std::span<BandCounts> bands) {
    for (std::size_t band = 0; band < bands.size(); ++band)
      bands[band] += std::exchange(since_survey_[band], {});
    calendar_.read(people_.morning(), bands);
    return people_.positive(plan_->ages, bands);
  }

 private:
  [[gnu::noinline]] void replace(const Newborn& newborn) {
    calendar_.replace(people_.births()[newborn.who], people_.morning());
    people_.replace(newborn);
    field_team_.forget(newborn.who);
  }

  BulkStream stream_;
  // Deaths have a stream of their own, so that strategies are compared on the same births.
  Stream deaths_;
  Stream reports_;
  Stream classes_;
  const Plan* plan_ = nullptr;
  const PlacePlan* place_ = nullptr;
  People people_;
  FieldTeam<People> field_team_;
  std::vector<Newborn> newborns_;
  AgeCalendar calendar_;
  std::vector<BandCounts> since_survey_;  // the cases
};

}  // namespace fadeout::individuals

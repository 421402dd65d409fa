// Interventions in the event kernel. They act in the order of their days, and each advances only
// the people whom it reaches, so one that reaches few costs little and does not end a window.
#pragma once

#include "compartments/events/mass_treatment.hpp"

namespace fadeout {

template <CompartmentModel M>
class EventInterventions {
 public:
  void start(const Plan<M>& plan) {
    plan_ = &plan;
    next_action_ = 0;
    spending_ = {};
    alert_until_.assign(plan.campaign.regimens.size(), -1);
    treatment_.start(plan);
    max_detection_ = std::ranges::max(plan.detection);
    finds_all_alike_ = std::ranges::all_of(
        plan.detection, [&](double chance) { return chance == 0 || chance == max_detection_; });
  }

  /// Takes a new random stream, and forgets what was drawn ahead. It must also be called after
  /// start().
  void reseed(const StreamKey& key) {
    selection_ = Stream(key, Purpose::selection);
    visits_.reset(*plan_);
  }

  [[nodiscard]] const Spending& spending() const { return spending_; }

  /// Carries out the actions up to `last_day`, which the open window must reach.
  void act_through(int last_day, Population<M>& population, WindowSimulator<M>& window,
                   BulkStream& stream) {
    visits_.attach(population, window, stream);
    const std::span<const Action> actions = plan_->campaign.actions;
    while (next_action_ < actions.size() && actions[next_action_].day <= last_day) {
      const Action& action = actions[next_action_++];
      switch (action.act) {
        case Act::treat: treatment_.treat(visits_, action); break;
        case Act::enrol: treatment_.enrol(visits_, action); break;
        case Act::dose:
          next_action_ += treatment_.dose(visits_, action, actions.subspan(next_action_), last_day);
          break;
        case Act::detect: detect(action, last_day); break;
        case Act::import_daily: import_daily(action); break;
        case Act::import_cases: import_cases(action); break;
      }
    }
  }

 private:
  void detect(const Action& action, int last_day) {
    const Regimen& regimen = plan_->campaign.regimens[action.regimen];
    int& alert_until = alert_until_[action.regimen];
    const double chance = regimen.detection(action, action.day <= alert_until) * max_detection_;
    if (chance == 0) return;
    std::int64_t cured = 0;
    const auto search = [&, cure_if_found = visits_.population().searcher(),
                         is_sure = finds_all_alike_](Person person, int day) {
      cured += cure_if_found(person, day, is_sure ? 0 : visits_.stream().uniform() * max_detection_)
                   ? 1
                   : 0;
    };
    if (regimen.follow_up_days == 0 && visits_.is_listing_wasted(chance)) {
      visits_.visit_some(action, chance, search, 1 + take_repeats(action, last_day));
    } else {
      visits_.visit_some_infected(action, chance, search);
    }
    if (cured == 0) return;
    spending_ += plan_->campaign.spending_on(action, static_cast<double>(cured), alert_until);
    if (regimen.follow_up_days > 0) alert_until = action.day + regimen.follow_up_days;
  }

  /// Consumes the repeats of `action` on the following days up to `last_day`, for as long as
  /// nothing else happens in between. Returns the number of repeats.
  std::uint64_t take_repeats(const Action& action, int last_day) {
    int day = action.day;
    for (const Action& next : std::span(plan_->campaign.actions).subspan(next_action_)) {
      if (next.day > last_day) break;
      if (next.regimen == action.regimen && next.day == day + 1 && next.chance == action.chance) {
        ++day;
      } else if (next.act != Act::import_daily || !visits_.pass_if_nobody_is_reached(next)) {
        break;
      }
      ++next_action_;
    }
    return static_cast<std::uint64_t>(day - action.day);
  }

  void import_daily(const Action& action) {
    if (visits_.pass_if_nobody_is_reached(action)) return;
    visits_.visit_some(action, action.chance,
                       [&](Person person, int day) { import_case(person, day); });
  }

  /// Infects the person if they are susceptible, and returns whether they were.
  bool import_case(Person person, int day) {
    Population<M>& population = visits_.population();
    if (!population.is_susceptible(person, day)) return false;
    population.move(person, day, population.people.state[person], infectious_state<M>);
    population.imports.begin(population.people, person, day);
    return true;
  }

  /// Imports cases by trying people at random. If that takes too long, it lists all who can be
  /// infected and takes each in turn with the chance wanted / left.
  void import_cases(const Action& action) {
    const Person size = visits_.population().size();
    auto wanted = static_cast<std::uint64_t>(action.count);
    for (Person tries = size / 32 + 8; tries > 0 && wanted > 0; --tries) {
      const auto person = static_cast<Person>(selection_.below(size));
      visits_.window().advancer()(person, action.day, visits_.stream().uniform());
      wanted -= import_case(person, action.day) ? 1U : 0U;
    }
    if (wanted == 0) return;
    visits_.window().advance_everyone(action.day);
    const auto is_negative_now = [states = visits_.population().people.state.data()](
                                     std::size_t person) { return is_negative<M>(states[person]); };
    const auto for_each_susceptible = [&](const auto& f) {
      visits_.window().selector().select(size, is_negative_now,
                                         [&](std::span<const Person> listed) {
                                           for (const Person person : listed) {
                                             if (!visits_.population().waits(person, action.day))
                                               f(person);
                                           }
                                         });
    };
    std::uint64_t left = 0;
    for_each_susceptible([&](Person) { ++left; });
    for_each_susceptible([&](Person person) {
      if (selection_.below(left--) < wanted && import_case(person, action.day)) --wanted;
    });
  }

  const Plan<M>* plan_ = nullptr;
  Visits<M> visits_;
  MassTreatment<M> treatment_;
  double max_detection_ = 1;
  bool finds_all_alike_ = true;
  Stream selection_;
  Spending spending_;
  std::size_t next_action_ = 0;
  std::vector<int> alert_until_;  // by regimen: the last day of follow-up
};

}  // namespace fadeout

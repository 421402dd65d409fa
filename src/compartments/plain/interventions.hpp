// Carries out interventions person by person, for PlainKernel.
#pragma once

#include <bit>
#include <cmath>

#include "compartments/people/community.hpp"
#include "compartments/plain/suppressed_cases.hpp"
#include "random/stream.hpp"

namespace fadeout {

template <CompartmentModel M>
class InterventionApplier {
 public:
  void start(const Plan<M>& plan, Person population) {
    plan_ = &plan;
    next_action_ = 0;
    imported_ = 0;
    spending_ = {};
    suppressed_.start(plan, population);
    const std::size_t regimens = plan.campaign.regimens.size();
    alert_until_.assign(regimens, -1);
    calendar_days_ = std::bit_ceil(static_cast<std::size_t>(plan.campaign.longest_round));
    appointments_.resize(plan.campaign.longest_round > 1 ? regimens * calendar_days_ : 0);
    for (std::vector<Person>& due : appointments_) due.clear();
  }

  void seed(const StreamKey& key) { stream_ = Stream(key, Purpose::interventions); }

  /// Does all that is planned for `day`. If the plan is for another number of people,
  /// `import_factor` is that number over the community's.
  void work(Community<M>& people, int day, double import_factor = 1) {
    const std::vector<Action>& actions = plan_->campaign.actions;
    while (next_action_ < actions.size() && actions[next_action_].day == day) {
      Action action = actions[next_action_++];
      if (action.act == Act::import_daily) action.chance *= import_factor;
      act(people, action);
    }
  }

  /// Returns the day of the next planned action, or a day that never comes.
  [[nodiscard]] int next_day() const {
    const std::vector<Action>& actions = plan_->campaign.actions;
    return next_action_ < actions.size() ? actions[next_action_].day
                                         : std::numeric_limits<int>::max();
  }

  /// Takes the suppressed cases through a day, once its deaths have been drawn.
  void step_suppressed(Community<M>& people, const typename M::Rates& rates, TrialStream& trials) {
    suppressed_.step(people, rates, trials, stream_);
  }

  [[nodiscard]] std::int32_t suppressed() const { return suppressed_.count(); }
  [[nodiscard]] double imported() const { return imported_; }
  [[nodiscard]] const Spending& spending() const { return spending_; }

  void act(Community<M>& people, const Action& action) {
    const Regimen& regimen = plan_->campaign.regimens[action.regimen];
    const auto appointments = [&](std::uint64_t days_ahead) -> std::vector<Person>& {
      const std::size_t day = static_cast<std::size_t>(action.day) + days_ahead;
      return appointments_[action.regimen * calendar_days_ + (day & (calendar_days_ - 1))];
    };
    switch (action.act) {
      case Act::treat:
        for (Person person = 0; person < people.size(); ++person) {
          const bool matters = regimen.protection != unprotected ||
                               !has_role<M>(people.state[person], Role::negative) ||
                               suppressed_.holds(people, person);
          if (matters && is_treated(people, person, action)) treat(people, person, action);
        }
        break;
      case Act::enrol:
        for (Person person = 0; person < people.size(); ++person) {
          if (!is_treated(people, person, action)) continue;
          appointments(stream_.below(static_cast<std::uint64_t>(action.count))).push_back(person);
        }
        break;
      case Act::dose:
        for (const Person person : appointments(0)) treat(people, person, action);
        appointments(0).clear();
        break;
      case Act::detect: detect(people, action); break;
      case Act::import_daily:
        for_some(people, action.chance, [&](Person person) {
          if (people.is_susceptible(person, action.day)) import_case(people, person);
        });
        break;
      case Act::import_cases: import_cases(people, action); break;
    }
  }

 private:
  /// Draws the number of failed trials before the first success.
  double geometric(double chance) {
    return chance < 1 ? std::floor(stream_.exponential() / -stable::log1p(-chance)) : 0;
  }

  /// Calls f(person) for each person with the given chance.
  template <class F>
  void for_some(const Community<M>& people, double chance, F f) {
    for (double at = geometric(chance); at < people.size(); at += 1 + geometric(chance)) {
      f(static_cast<Person>(at));
    }
  }

  /// Draws whether a person takes part in a round and the drug works. In each round a person
  /// follows their habit, a fixed uniform number, with probability sqrt(correlation). Two rounds
  /// both follow it with probability `correlation`, which is thus the correlation between them.
  bool is_treated(const Community<M>& people, Person person, const Action& action) {
    const Regimen& regimen = plan_->campaign.regimens[action.regimen];
    if (regimen.never_treated > 0 && people.willingness[person] < regimen.never_treated) {
      return false;
    }
    if (regimen.selects_by_age()) {
      const int age = people.age(person, action.day);
      if (age < regimen.from_age || age >= regimen.to_age) return false;
    }
    if (regimen.correlation > 0 && stream_.chance(std::sqrt(regimen.correlation))) {
      return people.habit[person] < action.chance && stream_.chance(regimen.cure);
    }
    return stream_.chance(action.chance * regimen.cure);
  }

  void treat(Community<M>& people, Person person, const Action& action) {
    const Regimen& regimen = plan_->campaign.regimens[action.regimen];
    const std::uint8_t state = people.state[person];
    const bool hidden = suppressed_.holds(people, person);
    if (regimen.suppressed_share > 0 && (hidden || !has_role<M>(state, Role::negative)) &&
        stream_.chance(regimen.suppressed_share)) {
      if (has_role<M>(state, Role::incubating)) return;
      return suppressed_.suppress(people, person,
                                  plan_->campaign.suppression_loss[regimen.suppression]);
    }
    if (hidden) suppressed_.clear(people, person);
    people.change(person, M::states[state].cured);
    const int protection = regimen.protection;
    if (protection == unprotected) return;
    const double loss = plan_->campaign.protection_loss[static_cast<std::size_t>(protection)];
    people.protected_until[person] = action.day + 1 + static_cast<int>(geometric(loss));
  }

  void detect(Community<M>& people, const Action& action) {
    const Regimen& regimen = plan_->campaign.regimens[action.regimen];
    int& alert_until = alert_until_[action.regimen];
    const double chance = regimen.detection(action, action.day <= alert_until);
    if (chance == 0) return;
    for (Person person = 0; person < people.size(); ++person) {
      const std::uint8_t state = people.state[person];
      if (!is_overt<M>(state) || !stream_.chance(chance * plan_->detection[state])) continue;
      people.change(person, M::states[state].cured);
      spending_ += plan_->campaign.spending_on(action, 1, alert_until);
      alert_until = action.day + regimen.follow_up_days;
    }
  }

  void import_case(Community<M>& people, Person person) {
    people.change(person, infectious_state<M>);
    people.mark_imported(person, Origin::outside);
    ++imported_;
  }

  /// Infects `action.count` susceptible people by selection sampling: each in turn is taken with
  /// the chance wanted / left.
  void import_cases(Community<M>& people, const Action& action) {
    std::uint64_t left = 0;
    for (Person person = 0; person < people.size(); ++person) {
      left += people.is_susceptible(person, action.day) ? 1U : 0U;
    }
    auto wanted = static_cast<std::uint64_t>(action.count);
    for (Person person = 0; wanted > 0 && left > 0; ++person) {
      if (!people.is_susceptible(person, action.day) || stream_.below(left--) >= wanted) continue;
      import_case(people, person);
      --wanted;
    }
  }

  const Plan<M>* plan_ = nullptr;
  Stream stream_;
  SuppressedCases<M> suppressed_;
  std::size_t next_action_ = 0;
  std::vector<int> alert_until_;                   // by regimen
  std::vector<std::vector<Person>> appointments_;  // by regimen, then by day as a ring
  std::size_t calendar_days_ = 1;
  double imported_ = 0;
  Spending spending_;
};

}  // namespace fadeout

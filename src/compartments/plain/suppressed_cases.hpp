// The suppressed cases of PlainKernel. compartments/suppression.hpp describes their course.
//
// To the rest of the kernel such a person is negative and protected without end, so they are not
// counted, found or infected, and their death ends the suppression. The infection is kept here.
#pragma once

#include <limits>

#include "compartments/people/community.hpp"
#include "compartments/people/thresholds.hpp"

namespace fadeout {

template <CompartmentModel M>
class SuppressedCases {
 public:
  void start(const Plan<M>& plan, Person population) {
    const bool used = plan.campaign.suppresses();
    hidden_.resize(used ? population : 0);
    max_loss_ = used ? std::ranges::max(plan.campaign.suppression_loss) : 0;
    count_ = 0;
  }

  [[nodiscard]] std::int32_t count() const { return count_; }

  [[nodiscard]] bool holds(const Community<M>& people, Person person) const {
    return count_ > 0 && people.protected_until[person] == without_end;
  }

  /// Hides an overt case, or renews the suppression of one that is already hidden. `loss` is the
  /// daily chance that the suppression ends.
  void suppress(Community<M>& people, Person person, double loss) {
    hidden_[person].loss = loss;
    if (holds(people, person)) return;
    hidden_[person].state = people.state[person];
    hidden_[person].origin = people.origin.empty() ? Origin::home : people.origin[person];
    people.change(person, M::states[people.state[person]].cured);
    people.protected_until[person] = without_end;
    ++count_;
  }

  /// Ends a person's suppression, and leaves them in their negative state.
  void clear(Community<M>& people, Person person) {
    people.protected_until[person] = 0;
    --count_;
  }

  /// Takes the cases through a day, by thinning (see random/trials.hpp). Call it after the day's
  /// deaths have been drawn.
  void step(Community<M>& people, const typename M::Rates& rates, TrialStream& trials,
            Stream& stream) {
    if (is_mortal<M> && count_ > 0) {
      count_ = static_cast<std::int32_t>(std::ranges::count(people.protected_until, without_end));
    }
    if (count_ == 0) return;
    Probabilities<M> chance = M::probabilities(rates, 0);
    for (double& own : chance) own /= 1 - death_of<M>(rates);  // These people have survived.
    const PerState<M, Thresholds> ends = thresholds_of<M>(chance, 0);
    double limit = 0;
    for (const Thresholds& own : ends) limit = std::max(limit, own[1] + max_loss_);

    const auto visit = [&](std::uint64_t trial, double mark) {
      const auto person = static_cast<Person>(trial);
      if (people.protected_until[person] != without_end) return;
      Infection& own = hidden_[person];
      const Thresholds& end = ends[own.state];
      bool is_over = mark < end[1] + (1 - end[1]) * own.loss;
      if (mark < end[1]) {
        own.state = destinations<M>[own.state][mark < end[0] ? 0 : 1];
        is_over = !is_overt<M>(own.state) || stream.chance(own.loss);
      }
      if (is_over) clear(people, person);
      people.change(person, is_over ? own.state : M::states[own.state].cured);
      if (own.origin != Origin::home && people.state[person] == infectious_state<M>)
        people.mark_imported(person, own.origin);
    };
    trials.for_each_candidate(people.size(), Bound::above(std::min(limit, 1.0)), visit);
  }

 private:
  struct Infection {
    double loss = 0;
    std::uint8_t state = 0;
    Origin origin = Origin::home;
  };
  static constexpr std::int32_t without_end = std::numeric_limits<std::int32_t>::max();

  std::vector<Infection> hidden_;  // by person; an entry means nothing unless holds() is true
  double max_loss_ = 0;
  std::int32_t count_ = 0;
};

}  // namespace fadeout

// Tuned code: the individual kernel for a long delay and people without traits. It has the law of
// kernel/people.hpp, which runs everything else.
//
// Today's chances depend on the cases of `lag` days ago, so they are known for lag + 1 days ahead.
// The kernel takes such a window as one grid of (days x people) trials. The chances come from one
// vector loop, and the candidates from scalar loops that hardly branch. A move is booked as a change
// to its day's census, and a running sum then turns the changes into counts.
#pragma once

#include "model/kernel/gauge.hpp"
#include "model/kernel/populate.hpp"
#include "model/kernel/sheet.hpp"
#include "model/sweep/watch_list.hpp"
#include "model/sweep/window.hpp"
#include "random/simd.hpp"

namespace fadeout {

template <Law L>
class Sweep {
 public:
  static bool suits(const Plan<L>& plan, const Readout& readout) {
    const Campaign& campaign = plan.campaign;
    const auto is_plain = [](const Programme& programme) {
      return programme.correlation == 0 && programme.follow_up_days == 0 &&
             !programme.selects_by_age();
    };
    const bool treats_plainly = can_treat && campaign.last_import < 0 &&
                                campaign.protection_loss.empty() && campaign.strata.size() == 1 &&
                                campaign.longest_round == 1 &&
                                std::ranges::all_of(campaign.programmes, is_plain);
    return L::step_days == 1 && plan.lag >= 4 && plan.exposure_cv == 0 && readout.ages.empty() &&
           (campaign.actions.empty() || treats_plainly);
  }

  static double bytes(const Plan<L>& plan) {
    return plan.population * (incubates<L> ? 13.0 : 9.0) + plan.days * (8.0 + sizeof(Census<L>));
  }

  void prepare(const Plan<L>& plan) {
    plan_ = &plan;
    // The stop flag must be seen soon.
    const int known = std::min(plan.lag + 1, Window<L>::longest);
    window_days_ = std::clamp((1 << 26) / plan.population, 1, known);
    countable_days_ = std::numeric_limits<std::int32_t>::max() / plan.population;
    by_day_.resize(static_cast<std::size_t>(plan.days + plan.incubation) + 1);
    shares_.resize(static_cast<std::size_t>(earliest() + plan.days + 1 + plan.spare_days));
    std::fill_n(shares_.begin(), earliest(), 0);
    std::ranges::copy(plan.start.history, shares() - plan.lag);
  }

  Outcome run(const Founder<L>& founder, const StreamKey& key, const Readout& readout, Sheet& sheet,
              std::int32_t id, const Batch& batch) {
    start(founder, key);
    Outcome outcome;
    vectorised([&] {
      outcome.fadeout_day = simulate(batch);
      report(outcome, readout, sheet, id);
    });
    return outcome;
  }

 private:
  /// With two states, treatment clears one bit of a person's state.
  static constexpr bool can_treat = L::states.size() == 2;

  enum class Pass : std::uint8_t { everyone, resting, listed };

  [[nodiscard]] int earliest() const { return plan_->lag + plan_->incubation; }
  double* shares() { return shares_.data() + earliest(); }
  Census<L>& on(int day) { return by_day_[static_cast<std::size_t>(day)]; }
  PerState<L, std::int32_t> people_on(int day) { return on(day).people(plan_->population); }

  void start(const Founder<L>& founder, const StreamKey& key) {
    const Plan<L>& plan = *plan_;
    std::fill_n(by_day_.begin(), std::min(booked_, by_day_.size()), Census<L>{});
    booked_ = static_cast<std::size_t>(plan.incubation) + 1;
    founder.populate(people_, key);
    list_.start(people_.size());
    trials_.seed(key, Purpose::transitions);
    day_ = 0;
    for (std::size_t state = 0; state < L::states.size(); ++state) {
      on(0) += Census<L>::of(state, people_.counts[state]);
    }
    for (const std::vector<Person>& due : people_.maturing) {
      for (const Person person : due) {
        on(people_.matures_on[person] + 1) += maturing(people_.state[person]);
      }
    }
  }

  static Census<L> maturing(std::size_t state) {
    return Census<L>::of_move(state, moves<L>.matured[state]);
  }

  /// A function from a person and a day to their state. Nothing visits a person on the day that
  /// their incubation ends, so the stored state may be out of date.
  auto state_reader() {
    return [states = people_.state.data(), matures_on = people_.matures_on.data()](
               [[maybe_unused]] Person person, [[maybe_unused]] int day) -> std::uint8_t {
      const auto state = static_cast<std::uint8_t>(states[person] & ~watched);
      if constexpr (!incubates<L>) return state;
      const int overdue = (matures_on[person] - day) >> 31;
      return static_cast<std::uint8_t>(state ^ ((state ^ moves<L>.matured[state]) & overdue));
    };
  }

  auto states_today() {
    return [state_of = state_reader(), day = day_](Person person) { return state_of(person, day); };
  }

  /// Runs to the last day or to the end of the window with the fade-out, whose day it returns.
  int simulate(const Batch& batch) {
    const Plan<L>& plan = *plan_;
    auto action = plan.campaign.actions.begin();
    const auto no_action = plan.campaign.actions.end();
    for (;; batch.poll()) {
      for (; action != no_action && action->day == day_; ++action) treat(*action);
      shares()[day_] = on(day_).in(infectious_state<L>) * (1.0 / plan.population);
      if (infected_people<L>(people_on(day_)) == 0) {
        if (const int day = first_clear_day(); day <= day_) return day;
      }
      if (day_ == plan.days) return never;
      advance(std::min(window_days_, (action == no_action ? plan.days : action->day) - day_));
    }
  }

  void treat([[maybe_unused]] const Action& action) {
    if constexpr (can_treat) {
      if (on(day_).in(1) == 0) return;
      list_.allow(0, people_.state, states_today());
      const double chance = action.chance * plan_->campaign.programmes[action.programme].cure;
      const auto cured = static_cast<std::int64_t>(trials_.clear_each(people_.state, chance));
      on(day_) -= Census<L>::of(1, cured);
    }
  }

  /// Given that nobody is infected today. It may lie ahead.
  int first_clear_day() {
    int day = day_;
    while (day >= -plan_->lag && shares()[day] == 0) --day;
    day += plan_->lag + 1;
    while (day < day_ && infected_people<L>(people_on(day)) > 0) ++day;
    return day;
  }

  void advance(int days) {
    const Plan<L>& plan = *plan_;
    const auto rows = static_cast<std::size_t>(days);
    booked_ = static_cast<std::size_t>(day_ + days + plan.incubation) + 1;
    window_.open(&plan.on(day_), shares() + day_ - plan.lag, rows);
    list_.review(window_.limits(), people_on(day_), days, people_.state, states_today());
    const double full = list_.full_limit(window_.limits());
    if (list_.is_in_use()) {
      draw<Pass::resting>(rows, people_.size(), list_.limit_of(list_.resting(), window_.limits()));
      draw<Pass::listed>(rows, list_.entries().size(), full);
    } else {
      draw<Pass::everyone>(rows, people_.size(), full);
    }

    const double per_person = 1.0 / plan.population;
    Census<L>* census = &on(day_);
    double* share = shares() + day_;
    Census<L> sum = *census;
    for (std::size_t day = 1; day <= rows; ++day) {
      census[day] = sum += census[day];
      share[day] = sum.in(infectious_state<L>) * per_person;
    }
    day_ += days;
  }

  /// The resting pass follows a person until they join the list, and the listed pass from then on.
  template <Pass Kind>
  void draw(std::size_t days, std::size_t people, double limit) {
    if (people == 0 || limit == 0) return;
    // Locals, since a store to a state byte could change any member for all the compiler knows.
    const auto state_of = state_reader();
    std::uint8_t* states = people_.state.data();
    std::int32_t* matures_on = people_.matures_on.data();
    const Watched* entries = list_.entries().data();
    Watched* joining = list_.end();
    const unsigned resting = list_.resting();
    Census<L>* after = &on(1);
    const int first = day_;
    const int incubation = plan_->incubation;

    const auto visit = [&](std::size_t row, std::size_t column, double mark) {
      const int day = first + static_cast<int>(row);
      const Person person = Kind == Pass::listed ? entries[column].person : static_cast<Person>(column);
      const std::size_t stored = states[person];
      const std::size_t from = Kind == Pass::resting ? stored % watched : state_of(person, day);
      std::size_t fate = window_.fate(from, row, mark);
      // `stay` has all of a fate's bits set.
      if constexpr (Kind == Pass::resting) fate |= stored / watched * stay<L>;
      if constexpr (Kind == Pass::listed) fate |= (day < entries[column].since ? 1 : 0) * stay<L>;
      const std::size_t move = from * (stay<L> + 1) + fate;
      std::size_t to = can_treat && stay<L> == 1 ? from ^ fate ^ 1 : moves<L>.to[move];
      after[day] += moves<L>.now[move];

      if constexpr (incubates<L>) {
        after[day + incubation] += moves<L>.after_incubation[move];
        const int incubating = moves<L>.matured[from] != from ? -1 : 0;
        if ((static_cast<int>(to ^ from) & incubating) != 0) [[unlikely]] {
          after[matures_on[person]] -= maturing(from);
        }
        matures_on[person] = (matures_on[person] & incubating) | ((day + incubation) & ~incubating);
      }
      if constexpr (Kind == Pass::resting) {
        const std::size_t joins = ~(resting >> to | stored / watched) & 1;
        *joining = {person, day + 1};
        joining += joins;
        to |= joins * watched | (stored & watched);
      }
      states[person] = static_cast<std::uint8_t>(Kind == Pass::listed ? to | watched : to);
    };
    trials_.for_each_candidate(days, people, Bound::above(limit), visit);
    list_.keep_up_to(joining);
  }

  /// A census counts new cases modulo 2^32, so a long span is taken in parts.
  double new_cases_between(int from, int to) {
    const int span = countable_days_;
    double cases = 0;
    for (; to - from > span; from += span) cases += on(from + span).new_cases() - on(from).new_cases();
    return cases + (on(to).new_cases() - on(from).new_cases());
  }

  void report(Outcome& outcome, const Readout& readout, Sheet& sheet, std::int32_t id) {
    const Plan<L>& plan = *plan_;
    const double total = plan.population;
    const auto line = [share = shares()](int day) { return share[day]; };
    const int end = outcome.fadeout_day == never ? plan.days + 1 : outcome.fadeout_day;
    int reported = 0;
    std::size_t slot = 0;
    for (; slot < readout.days.size() && readout.days[slot] < end; ++slot) {
      const int day = readout.days[slot];
      const PerState<L, std::int32_t> people = people_on(day);
      read_run(
          plan, readout, slot, people, total, new_cases_between(std::exchange(reported, day), day),
          line, [&] { return as_doubles<L>(people); }, sheet.add(slot, id), sheet.stride());
    }
    if (const double cases = new_cases_between(reported, day_); cases > 0) {
      sheet.add_last(slot, id, cases / (total * readout.interval(slot)));
    }

    std::int64_t peak = 0;  // as bits, which vectorise
    const PerState<L, double> detection = plan.detection;
    for (const Census<L>& census : std::span(by_day_).first(static_cast<std::size_t>(day_) + 1)) {
      const double found = found_positive<L>(detection, census.people(0));
      peak = std::max(peak, std::bit_cast<std::int64_t>(found));
    }
    outcome.new_cases = new_cases_between(0, day_);
    outcome.final_prevalence = found_positive<L>(detection, people_on(day_)) / total;
    outcome.peak_prevalence = std::bit_cast<double>(peak) / total;
  }

  TrialStream trials_;
  Window<L> window_;
  const Plan<L>* plan_ = nullptr;
  Community<L> people_;
  WatchList<L> list_;
  AlignedVector<Census<L>> by_day_;  // counts up to day_, and changes after it
  std::vector<double> shares_;       // infectious, from day -earliest()
  std::size_t booked_ = 0;           // by_day_ is zero from here on
  int window_days_ = 1;
  int countable_days_ = 1;
  int day_ = 0;
};

}  // namespace fadeout

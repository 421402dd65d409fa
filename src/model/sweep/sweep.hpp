// Tuned code: the individual kernel for a long delay and people without traits. It has the law of
// kernel/people.hpp, which runs everything else.
//
// Today's chances depend on the cases of `lag` days ago, so they are known for lag + 1 days ahead.
// The kernel takes such a window as one grid of (days x people) trials. The chances come from one
// vector loop, and the candidates from scalar loops that hardly branch. A move is booked as a
// change to its day's census, and a running sum then turns the changes into counts.
#pragma once

#include "model/kernel/gauge.hpp"
#include "model/kernel/populate.hpp"
#include "model/kernel/sheet.hpp"
#include "model/sweep/census.hpp"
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
    const int known = std::min(plan.lag + 1, static_cast<int>(Window<L>::longest));
    window_days_ = std::clamp((1 << 26) / plan.population, 1, known);
    countable_days_ = std::numeric_limits<std::int32_t>::max() / plan.population;
    by_day_.resize(static_cast<std::size_t>(plan.days + plan.incubation) + 1);
    shares_.resize(static_cast<std::size_t>(earliest() + plan.days) + 1 + plan.spare_days);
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

  static constexpr Census<L> maturing(std::size_t state) {
    return Census<L>::of_move(state, matured<L>[state]);
  }

  /// Nothing visits a person on the day that their incubation ends, so the stored state may be out
  /// of date.
  static std::size_t state_on(int day, std::size_t stored, const std::int32_t* matures_on,
                              Person person) {
    if constexpr (!incubates<L>) return stored;
    const auto overdue = static_cast<std::size_t>((matures_on[person] - day) >> 31);
    return stored ^ ((stored ^ matured<L>[stored]) & overdue);
  }

  auto states_today() {
    return [states = people_.state.data(), matures_on = people_.matures_on.data(),
            day = day_](Person person) {
      return state_on(day, states[person] % watched, matures_on, person);
    };
  }

  /// Runs to the last day or to the end of the window with the fade-out, whose day it returns.
  int simulate(const Batch& batch) {
    const Plan<L>& plan = *plan_;
    auto action = plan.campaign.actions.begin();
    const auto no_action = plan.campaign.actions.end();
    for (;; batch.poll()) {
      for (; action != no_action && action->day == day_; ++action) treat(*action);
      shares()[day_] = on(day_).in(infectious_state<L>)*(1.0 / plan.population);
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
      const std::span<const Watched> listed = list_.entries();
      std::int64_t cured = 0;
      if (list_.is_in_use() && listed.size() * 24 < people_.size()) {  // all cases are on it
        trials_.for_each_candidate(listed.size(), Bound::above(chance),
                                   [&](std::size_t i, double mark) {
                                     std::uint8_t& state = people_.state[listed[i].person];
                                     const int hit = state & (mark < chance ? 1 : 0);
                                     state = static_cast<std::uint8_t>(state ^ hit);
                                     cured += hit;
                                   });
      } else {
        cured = static_cast<std::int64_t>(trials_.clear_each(people_.state, chance));
      }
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

    book(rows);
    day_ += days;
  }

  /// Turns the window's moves into each day's counts.
  void book(std::size_t days) {
    const double per_person = 1.0 / plan_->population;
    Census<L>* census = &on(day_ + 1);
    Census<L>* after_incubation = census + plan_->incubation;
    double* share = shares() + day_ + 1;
    Census<L> sum = on(day_);
    for (std::size_t day = 0; day < days; ++day) {
      Census<L> later;
      unrolled<L::states.size()>([&](auto from) {
        constexpr std::size_t to = first_exit<L>[from];
        constexpr Census<L> move = Census<L>::of_move(from, to);
        constexpr Census<L> end = maturing(to);
        if constexpr (to != from) {
          const std::uint32_t movers = std::exchange(exits_[from][day], 0);
          sum += move * movers;
          later += end * movers;
        }
      });
      if constexpr (incubates<L>) after_incubation[day] += later;
      census[day] = sum += census[day];
      share[day] = sum.in(infectious_state<L>)*per_person;
    }
  }

  /// A second exit or a death, which are rare. Returns the person's new state.
  [[gnu::noinline]] std::size_t move_otherwise(Person person, std::size_t from, bool dies,
                                               int day) {
    const std::size_t to = fates<L>[from][dies ? 2 : 1];
    on(day + 1) += Census<L>::of_move(from, to);
    if (has_role<L>(from, Role::incubating)) on(people_.matures_on[person] + 1) -= maturing(from);
    if (has_role<L>(to, Role::incubating)) {
      on((people_.matures_on[person] = day + plan_->incubation) + 1) += maturing(to);
    }
    return to;
  }

  /// The resting pass follows a person until they join the list, and the listed pass from then on.
  template <Pass Kind>
  void draw(std::size_t days, std::size_t people, double limit) {
    if (people == 0 || limit == 0) return;
    // Locals, since a store to a state byte could change any member for all the compiler knows.
    std::uint8_t* states = people_.state.data();
    std::int32_t* matures_on = people_.matures_on.data();
    const Watched* entries = list_.entries().data();
    Watched* joining = list_.end();
    const unsigned restless = ~list_.resting() % (1U << watched);

    const int first = day_;
    const int incubation = plan_->incubation;

    const auto visit = [&](std::size_t row, std::size_t column, double drawn) {
      const int day = first + static_cast<int>(row);
      auto mark = std::bit_cast<Ordered>(drawn);
      auto person = static_cast<Person>(column);
      if constexpr (Kind == Pass::listed) {
        person = entries[column].person;
        mark |= (Ordered{day - entries[column].since} >> 63) & std::numeric_limits<Ordered>::max();
      }
      // In the resting pass, a state with the `watched` bit has no chances.
      std::size_t from = states[person];
      if constexpr (Kind != Pass::resting) {
        from = state_on(day, Kind == Pass::listed ? from - watched : from, matures_on, person);
      }

      const auto beyond = static_cast<std::uint64_t>(mark - window_.end(0, from, row));
      const auto exits = static_cast<std::uint32_t>(beyond >> 63);
      exits_[from][row] += exits;
      std::size_t to = from ^ exits;
      if constexpr (L::states.size() > 2)
        to = from ^ ((from ^ first_exit<L>[from % watched]) & (0 - exits));
      if constexpr (incubates<L>) {
        matures_on[person] += (day + incubation - matures_on[person]) * static_cast<int>(exits);
      }
      if constexpr (Window<L>::has_other_fates) {
        const Ordered others = window_.end(2, from, row) - window_.end(0, from, row);
        if (beyond < static_cast<std::uint64_t>(others)) [[unlikely]] {
          to = move_otherwise(person, from, mark >= window_.end(1, from, row), day);
        }
      }

      if constexpr (Kind == Pass::resting) {
        const std::size_t joins = restless >> to & 1;
        *joining = {person, day + 1};
        joining += joins;
        to |= joins * watched;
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
    for (; to - from > span; from += span)
      cases += on(from + span).new_cases() - on(from).new_cases();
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
  std::array<std::array<std::uint32_t, Window<L>::longest>, 16> exits_{};  // by state and day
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

// Tuned code: the windowed kernel, an individual kernel for a long delay and people without traits.
// It simulates the same model as compartments/plain/kernel.hpp. The event kernel, in
// compartments/events, runs the scenarios that it does not suit.
//
// Today's chances depend on the cases of `lag` days ago, so they are known for lag + 1 days ahead.
// The kernel takes such a window as one grid of (days x people) trials. The chances come from one
// vector loop, and the candidates from scalar loops that hardly branch. random/trials.hpp explains
// candidates and their marks.
#pragma once

#include <utility>

#include "compartments/people/initialiser.hpp"
#include "compartments/people/run_report.hpp"
#include "compartments/people/window_rates.hpp"
#include "compartments/windowed/watch_list.hpp"
#include "random/simd.hpp"

namespace fadeout {

template <CompartmentModel M>
class WindowedKernel {
 public:
  static bool suits(const Plan<M>& plan, const OutputSpec& outputs) {
    const Campaign& campaign = plan.campaign;
    const auto is_plain = [](const Regimen& regimen) {
      return regimen.correlation == 0 && regimen.follow_up_days == 0 &&
             regimen.suppressed_share == 0 && !regimen.selects_by_age();
    };
    const bool treats_plainly = can_treat && plan.detection[1] == 1 && campaign.last_import < 0 &&
                                campaign.protection_loss.empty() && campaign.strata.size() == 1 &&
                                campaign.longest_round == 1 &&
                                std::ranges::all_of(campaign.regimens, is_plain);
    return M::step_days == 1 && plan.lag >= 4 && plan.exposure_cv == 0 && outputs.ages.empty() &&
           (campaign.actions.empty() || treats_plainly);
  }

  static double bytes(const Plan<M>& plan) {
    return plan.population * (incubates<M> ? 13.0 : 9.0) +
           plan.days * (8.0 + sizeof(PackedCounts<M>));
  }

  void prepare(const Plan<M>& plan) {
    plan_ = &plan;
    // The stop flag is checked between windows, so a large population gets shorter ones.
    const int known = std::min(plan.lag + 1, static_cast<int>(longest_window));
    window_days_ = std::clamp((1 << 26) / plan.population, 1, known);
    counts_.prepare(plan, plan.days);
  }

  RunSummary run(const PopulationInitialiser<M>& initialiser, const StreamKey& key,
                 const OutputSpec& outputs, ReadingBuffer& buffer, std::int32_t id,
                 const Batch& batch) {
    initialiser.populate(people_, key);
    counts_.start(people_);
    list_.start(people_.size());
    trials_.seed(key, Purpose::transitions);
    unplanned_ = {};
    RunSummary summary;
    vectorised([&] {
      simulate(batch);
      const int faded = fadeout_day();
      const RunReport<M> report(*plan_, counts_);
      report.write(
          outputs, faded == never ? plan_->days + 1 : faded, buffer, id,
          [&](int day) { return as_doubles<M>(counts_.people_on(day)); }, [](auto...) {});
      report.enter(batch.row(static_cast<std::size_t>(id)));
      summary = report.summary(report.totals(faded, faded != never, unplanned_));
    });
    return summary;
  }

 private:
  /// With two states, treatment clears one bit of a person's state.
  static constexpr bool can_treat = M::states.size() == 2;

  enum class Pass : std::uint8_t { everyone, resting, listed };

  /// Returns a person's true state on `day`. Nothing visits a person on the day that their
  /// incubation ends, so the stored state may be out of date.
  static std::size_t state_on(int day, std::size_t stored, const std::int32_t* matures_on,
                              Person person) {
    if constexpr (!incubates<M>) return stored;
    const auto overdue = static_cast<std::size_t>((matures_on[person] - day) >> 31);
    return stored ^ ((stored ^ matured<M>[stored]) & overdue);
  }

  auto states_today() {
    return [states = people_.state.data(), matures_on = people_.matures_on.data(),
            day = counts_.today()](Person person) {
      return state_on(day, states[person] % watched, matures_on, person);
    };
  }

  /// Runs to the last day, or to the end of the window with the fade-out.
  void simulate(const Batch& batch) {
    auto action = plan_->campaign.actions.begin();
    const auto no_action = plan_->campaign.actions.end();
    for (;; batch.poll()) {
      const int day = counts_.today();
      for (; action != no_action && action->day == day; ++action) {
        if constexpr (can_treat) treat(*action);
      }
      if (day == plan_->days || fadeout_day() != never) return;
      advance(std::min(window_days_, (action == no_action ? plan_->days : action->day) - day));
    }
  }

  /// Returns the day of fade-out, or `never` if the run has not faded out by today.
  [[nodiscard]] int fadeout_day() const {
    const int today = counts_.today();
    if (infected_people<M>(counts_.people_on(today)) > 0) return never;
    int day = today;
    while (day >= -plan_->lag && counts_.share(day) == 0) --day;
    day += plan_->lag + 1;
    while (day < today && infected_people<M>(counts_.people_on(day)) > 0) ++day;
    return day <= today ? day : never;
  }

  void treat(const Action& action) {
    const double chance = action.chance * plan_->campaign.regimens[action.regimen].cure;
    if (counts_.people_on(counts_.today())[1] == 0) return;
    list_.allow(0, people_.state, states_today());
    const std::span<const Watched> listed = list_.entries();
    std::int64_t cured = 0;
    const auto treat_listed = [&](std::size_t entry, double mark) {
      std::uint8_t& state = people_.state[listed[entry].person];
      const int hit = state & (mark < chance ? 1 : 0);
      state = static_cast<std::uint8_t>(state ^ hit);
      cured += hit;
    };
    // If the watch list is in use, it holds every case at this point. Treating a short list is
    // faster than a vector pass over everyone.
    if (list_.is_in_use() && listed.size() * 24 < people_.size()) {
      trials_.for_each_candidate(listed.size(), Bound::above(chance), treat_listed);
    } else {
      cured = static_cast<std::int64_t>(trials_.clear_each(people_.state, chance));
    }
    if (action.act == Act::detect)
      unplanned_ += plan_->campaign.spending_on(action, static_cast<double>(cured), never);
    counts_.on(counts_.today()) -= PackedCounts<M>::of(1, cured);
    counts_.note_todays_share();
  }

  void advance(int days) {
    const int day = counts_.today();
    const auto rows = static_cast<std::size_t>(days);
    double* inoculation = &counts_.inoculation(day);
    with_rates(*plan_, day, rows, [&](auto rates_of) {
      find_inoculation<M>(rates_of, &counts_.share(day - plan_->lag), rows, inoculation);
      window_.fill(rates_of, inoculation, rows);
    });
    const PerState<M, double> limits = window_.limits();
    list_.review(limits, counts_.people_on(day), days, people_.state, states_today());
    if (list_.is_in_use()) {
      draw<Pass::resting>(rows, people_.size(), list_.resting_limit(limits));
      draw<Pass::listed>(rows, list_.entries().size(), list_.full_limit(limits));
    } else {
      draw<Pass::everyone>(rows, people_.size(), list_.full_limit(limits));
    }
    close_window(days);
  }

  /// Closes the window. It books the first transitions, which draw() only counts, and the ends of
  /// the incubations that they start.
  void close_window(int days) {
    PackedCounts<M>* after_incubation = &counts_.on(counts_.today() + 1 + plan_->incubation);
    counts_.close_window(days, [&](std::size_t row) {
      PackedCounts<M> now;
      PackedCounts<M> later;
      unrolled<M::states.size()>([&](auto from) {
        constexpr std::size_t to = first_transition<M>[from];
        constexpr PackedCounts<M> move = PackedCounts<M>::of_move(from, to);
        constexpr PackedCounts<M> end = end_of_incubation<M>(to);
        if constexpr (to != from) {
          const std::uint32_t movers = std::exchange(transitions_taken_[from][row], 0);
          now += move * movers;
          later += end * movers;
        }
      });
      if constexpr (incubates<M>) after_incubation[row] += later;
      return now;
    });
  }

  /// Books a second transition or a death, both of which are rare. Returns the person's new state.
  [[gnu::noinline]] std::size_t move_otherwise(Person person, std::size_t from, bool dies,
                                               int day) {
    const std::size_t to = destinations<M>[from][dies ? 2 : 1];
    counts_.on(day + 1) += PackedCounts<M>::of_move(from, to);
    if (has_role<M>(from, Role::incubating)) {
      counts_.on(people_.matures_on[person] + 1) -= end_of_incubation<M>(from);
    }
    if (has_role<M>(to, Role::incubating)) {
      people_.matures_on[person] = day + plan_->incubation;
      counts_.on(people_.matures_on[person] + 1) += end_of_incubation<M>(to);
    }
    return to;
  }

  /// Draws the moves of one pass over the window. The resting pass follows a person until they join
  /// the watch list, and the listed pass from then on. The processor cannot predict whether a
  /// candidate moves, so bit masks take the place of branches.
  template <Pass Kind>
  [[gnu::noinline, gnu::flatten]] void draw(std::size_t days, std::size_t people, double limit) {
    if (people == 0 || limit == 0) return;
    // Members are copied to locals, since the compiler must assume that a store to a state byte
    // could change any of them.
    std::uint8_t* states = people_.state.data();
    std::int32_t* matures_on = people_.matures_on.data();
    const Watched* entries = list_.entries().data();
    Watched* joining = list_.end();
    const unsigned listed_states = ~list_.resting() % (1U << watched);
    const int first = counts_.today();
    const int incubation = plan_->incubation;

    const auto visit = [&](std::size_t row, std::size_t column, double drawn) {
      const int day = first + static_cast<int>(row);
      auto mark = std::bit_cast<Ordered>(drawn);
      auto person = static_cast<Person>(column);
      if constexpr (Kind == Pass::listed) {
        person = entries[column].person;
        // On days before the person joined the list, the mark is raised above every threshold.
        mark |= (Ordered{day - entries[column].since} >> 63) & std::numeric_limits<Ordered>::max();
      }
      // In the resting pass, a state with the `watched` bit has thresholds of 0, so it never moves.
      std::size_t from = states[person];
      if constexpr (Kind != Pass::resting) {
        from = state_on(day, Kind == Pass::listed ? from - watched : from, matures_on, person);
      }

      // The difference wraps around if the mark takes the first transition.
      const auto beyond = static_cast<std::uint64_t>(mark - window_.threshold(0, from, row));
      const auto transitions = static_cast<std::uint32_t>(beyond >> 63);
      transitions_taken_[from][row] += transitions;
      std::size_t to = from ^ transitions;
      if constexpr (M::states.size() > 2) {
        to = from ^ ((from ^ first_transition<M>[from % watched]) & (0 - transitions));
      }
      if constexpr (incubates<M>) {
        matures_on[person] +=
            (day + incubation - matures_on[person]) * static_cast<int>(transitions);
      }
      if constexpr (WindowThresholds<M>::has_other_transitions) {
        const Ordered others = window_.threshold(2, from, row) - window_.threshold(0, from, row);
        if (beyond < static_cast<std::uint64_t>(others)) [[unlikely]] {
          to = move_otherwise(person, from, mark >= window_.threshold(1, from, row), day);
        }
      }

      if constexpr (Kind == Pass::resting) {
        const std::size_t joins = listed_states >> to & 1;
        *joining = {person, day + 1};
        joining += joins;
        to |= joins * watched;
      }
      states[person] = static_cast<std::uint8_t>(Kind == Pass::listed ? to | watched : to);
    };
    trials_.for_each_candidate(days, people, Bound::above(limit), visit);
    list_.keep_up_to(joining);
  }

  TrialStream trials_;
  WindowThresholds<M> window_;
  // How many people take their first transition, by the state that they leave and the window's day.
  std::array<std::array<std::uint32_t, longest_window>, 16> transitions_taken_{};
  DailyCounts<M> counts_;
  const Plan<M>* plan_ = nullptr;
  Community<M> people_;
  WatchList<M> list_;
  int window_days_ = 1;
  Spending unplanned_;
};

}  // namespace fadeout

// The binomial kernel's state and law: counts of people, for many replicates side by side.
//
// All lanes are on the same day, so the plan is scalar and every loop and draw is across lanes.
// Which draws are made depends on the plan alone, never on a lane's neighbours.
#pragma once

#include "model/kernel/gauge.hpp"
#include "model/kernel/lanes.hpp"

namespace fadeout {

template <Law L>
class Counts {
  using Row = std::int32_t*;
  static constexpr std::size_t states = L::states.size();
  static constexpr std::size_t exits = L::exits.size();

 public:
  /// Lane i takes the key `first` with i added to its replicate.
  void start(const Plan<L>& plan, const StreamKey& first, std::size_t lanes) {
    plan_ = &plan;
    layout_ = plan.compartments();
    lanes_ = lanes;
    day_ = 0;
    next_action_ = 0;
    people_.reset(layout_.size(), lanes);
    notes_.reset(alert_until + plan.campaign.programmes.size(), lanes);
    history_.reset(history_length(plan), lanes);
    history_mask_ = history_length(plan) - 1;
    chances_.reset(spare_chance + 1, lanes);
    scratch_.reset(first_total + states, lanes);
    for (std::size_t at = 0; at < plan.start.counts.size(); ++at) {
      std::fill_n(people_[at], lanes, plan.start.counts[at]);
    }
    for (int day = -plan.lag; const double share : plan.start.history) {
      std::fill_n(history_[history_row(day++)], lanes, share);
    }
    std::fill_n(notes_[last_infectious], lanes, plan.last_infectious_day());
    std::fill_n(notes_[alert_until], plan.campaign.programmes.size() * notes_.stride(), -1);
    reseed(first);
    layout_.stratify(plan.campaign, mover());
    intervene();
  }

  void reseed(StreamKey key) {
    const bool intervenes = !plan_->campaign.actions.empty();
    daily_.resize(lanes_);
    field_.resize(lanes_);
    for (std::size_t lane = 0; lane < lanes_; ++lane, ++key.replicate) {
      daily_.seed(lane, key, Purpose::transitions);
      if (intervenes) field_.seed(lane, key, Purpose::interventions);
    }
  }

  void next_day() {
    if (is_step_day<L>(day_)) {
      step();
    } else {
      std::fill_n(scratch_[new_today], lanes_, 0);
    }
    ++day_;
    intervene();
  }

  /// Drops a lane. The last lane takes its place.
  void retire(std::size_t lane) {
    --lanes_;
    for (LaneRows<std::int32_t>* rows : {&people_, &notes_, &scratch_}) rows->move(lanes_, lane);
    history_.move(lanes_, lane);
    daily_.move(lanes_, lane);
    field_.move(lanes_, lane);
  }

  [[nodiscard]] int day() const { return day_; }
  [[nodiscard]] std::size_t lanes() const { return lanes_; }
  [[nodiscard]] const std::int32_t* new_cases() const { return scratch_[new_today]; }

  /// A function from a lane to its people by state, for use in a loop over lanes.
  [[nodiscard]] auto census() const {
    PerState<L, const std::int32_t*> rows{};
    for (std::size_t state = 0; state < states; ++state) rows[state] = total(state);
    return [rows](std::size_t lane) {
      PerState<L, std::int32_t> people{};
      unrolled<states>([&](auto state) { people[state] = rows[state][lane]; });
      return people;
    };
  }

  /// A function from a lane to 1 if no infection is left in it, or else 0.
  [[nodiscard]] auto clearance() const {
    return [people = census(), last = notes_[last_infectious],
            limit = day_ - plan_->lag](std::size_t lane) {
      return (last[lane] < limit ? 1 : 0) & (infected_people<L>(people(lane)) == 0 ? 1 : 0);
    };
  }

  [[nodiscard]] const double* infectious_shares(int day) const {
    return history_[history_row(day)];
  }

  [[nodiscard]] PerState<L, double> exposed(std::size_t lane) const {
    PerState<L, double> people{};
    for (std::size_t first = 0; first < layout_.size(); first += layout_.stride()) {
      layout_.for_each([&](std::size_t at, std::size_t state, bool is_protected) {
        if (!is_protected) people[state] += people_[first + at][lane];
      });
    }
    return people;
  }

  // The first lane, as a path of splitting sees it.
  [[nodiscard]] PerState<L, std::int32_t> counts() const { return census()(0); }
  [[nodiscard]] double infectious_share(int day) const { return infectious_shares(day)[0]; }
  [[nodiscard]] bool is_clear() const { return clearance()(0) != 0; }

 private:
  // Rows of notes_: `alert_until` has one per programme.
  static constexpr std::size_t last_infectious = 0;
  static constexpr std::size_t alert_until = 1;
  // Rows of chances_, after one per exit: the chance of death in each state, given no exit.
  static constexpr std::size_t first_death = exits;
  static constexpr std::size_t spare_chance = first_death + (is_mortal<L> ? states : 0);
  // Rows of scratch_, after one per exit.
  static constexpr std::size_t drawn = exits;
  static constexpr std::size_t pooled = exits + 1;
  static constexpr std::size_t new_today = exits + 2;
  static constexpr std::size_t first_total = exits + 3;

  [[nodiscard]] std::size_t history_row(int day) const {
    return static_cast<std::size_t>(day) & history_mask_;
  }

  /// Whether a state's people are in several compartments, and have to be added up.
  [[nodiscard]] bool is_divided(std::size_t state) const {
    return layout_.groups() > 1 || has_role<L>(state, Role::incubating) ||
           (layout_.protections > 0 && has_role<L>(state, Role::negative));
  }

  [[nodiscard]] const std::int32_t* total(std::size_t state) const {
    return is_divided(state) ? scratch_[first_total + state] : people_[state];
  }

  const double* everywhere(double chance) {
    double* row = chances_[spare_chance];
    for_lanes(lanes_, [=](std::size_t lane) { row[lane] = chance; });
    return row;
  }

  void add(Row to, const std::int32_t* more) const {
    for_lanes(lanes_, [=](std::size_t lane) { to[lane] += more[lane]; });
  }

  /// Each of `from` goes to `to` with its lane's chance; scratch_[drawn] says how many did.
  void move(LaneStreams& streams, Row from, Row to, const double* chance) {
    Row moved = scratch_[drawn];
    streams.binomials(from, chance, moved, lanes_);
    for_lanes(lanes_, [=](std::size_t lane) {
      from[lane] -= moved[lane];
      to[lane] += moved[lane];
    });
  }

  auto mover() {
    return [this](std::size_t from, std::size_t to, double chance) {
      move(field_, people_[from], people_[to], everywhere(chance));
    };
  }

  /// Takes `count` people at random, without replacement, from the compartments of one lane that
  /// list(f) names as f(from, to).
  template <class List>
  void move_some(std::size_t lane, std::int64_t count, Stream stream, const List& list) {
    std::int64_t available = 0;
    list([&](std::size_t from, std::size_t) { available += people_[from][lane]; });
    for (; count > 0 && available > 0; --count) {
      auto rank = static_cast<std::int64_t>(stream.below(static_cast<std::uint64_t>(available--)));
      list([&](std::size_t from, std::size_t to) {
        const bool chosen = rank >= 0 && rank < people_[from][lane];
        rank -= people_[from][lane];
        if (!chosen) return;
        --people_[from][lane];
        ++people_[to][lane];
      });
    }
  }

  void detect(const Action& action) {
    const Programme& programme = plan_->campaign.programmes[action.programme];
    Row until = notes_[alert_until + action.programme];
    Row found = scratch_[pooled];
    std::fill_n(found, lanes_, 0);
    layout_.for_each_case([&](std::size_t from, std::size_t to, std::size_t state) {
      double* chance = chances_[spare_chance];
      const double alert = programme.detection(action, true) * plan_->detection[state];
      const double calm = programme.detection(action, false) * plan_->detection[state];
      for_lanes(lanes_, [=, day = day_](std::size_t lane) {
        chance[lane] = day <= until[lane] ? alert : calm;
      });
      move(field_, people_[from], people_[to], chance);
      add(found, scratch_[drawn]);
    });
    for_lanes(lanes_, [=, last = day_ + programme.follow_up_days](std::size_t lane) {
      until[lane] = found[lane] > 0 ? last : until[lane];
    });
  }

  void act(const Action& action) {
    const auto susceptibles = [&](auto f) { layout_.for_each_susceptible(f); };
    if (action.act == Act::detect) {
      detect(action);
    } else if (action.act == Act::import_daily) {
      susceptibles([&](std::size_t from, std::size_t to) { mover()(from, to, action.chance); });
    } else if (action.act == Act::import_cases) {
      field_.skip(lanes_);
      for (std::size_t lane = 0; lane < lanes_; ++lane) {
        move_some(lane, action.count, field_.aside(lane, Purpose::victims), susceptibles);
      }
    } else {
      layout_.treat(plan_->campaign, action, mover());
    }
  }

  /// The day's interventions; then the day's state goes on record.
  void intervene() {
    const std::vector<Action>& actions = plan_->campaign.actions;
    while (next_action_ < actions.size() && actions[next_action_].day == day_) {
      act(actions[next_action_++]);
    }
    if (incubates<L> || layout_.size() > states) add_up();
    for_lanes(lanes_, [cases = total(infectious_state<L>), x = history_[history_row(day_)],
                       last = notes_[last_infectious], per_person = 1.0 / plan_->population,
                       day = day_](std::size_t lane) {
      x[lane] = cases[lane] * per_person;
      last[lane] = cases[lane] > 0 ? day : last[lane];
    });
  }

  void add_up() {
    vectorised([&] {
      for (std::size_t first = 0; first < lanes_; first += lane_group) {
        PerState<L, std::array<std::int32_t, lane_group>> sums{};
        for (std::size_t group = 0; group < layout_.size(); group += layout_.stride()) {
          layout_.for_each([&](std::size_t at, auto state, bool) {
            const std::int32_t* row = people_[group + at] + first;
#pragma omp simd
            for (std::size_t i = 0; i < lane_group; ++i) sums[state][i] += row[i];
          });
        }
        unrolled<states>([&](auto state) {
          std::ranges::copy(sums[state], scratch_[first_total + state] + first);
        });
      }
    });
  }

  /// A multinomial draw is a row of binomial ones, each given that no earlier exit was taken.
  void set_chances() {
    for_lanes(lanes_, [rates = plan_->on(day_), x = infectious_shares(day_ - plan_->lag),
                       out = chances_[0], stride = chances_.stride()](std::size_t lane) {
      const Chances<L> chance = L::chances(rates, L::inoculation(rates, x[lane]));
      PerState<L, double> used{};
      const auto given_none = [&](double own, std::size_t state) {
        const double left = 1 - used[state];
        return own / (own < left ? left : own + 0x1p-1000);
      };
      unrolled<exits>([&](auto e) {
        constexpr std::size_t from = L::exits[e].from;
        constexpr bool second = is_second_exit<L>(e);
        out[e * stride + lane] = second ? given_none(chance[e], from) : chance[e];
        used[from] += chance[e];
      });
      unrolled<is_mortal<L> ? states : 0>([&](auto state) {
        if constexpr (state > 0 && !has_role<L>(state, Role::incubating)) {
          out[(first_death + state) * stride + lane] = given_none(death_of<L>(rates), state);
        }
      });
    });
  }

  void step() {
    set_chances();
    for (std::size_t group = 0; group < layout_.size(); group += layout_.stride()) {
      take_exits(group);
      if constexpr (is_mortal<L>) replace_the_dead(group);
      end_protection(group);
      arrive(group);
    }
  }

  /// Those who take exit e leave their state and wait in scratch_[e].
  void take_exits(std::size_t group) {
    for (std::size_t e = 0; e < exits; ++e) {
      Row from = people_[group + L::exits[e].from];
      Row leaving = scratch_[e];
      daily_.binomials(from, chances_[e], leaving, lanes_);
      for_lanes(lanes_, [=](std::size_t lane) { from[lane] -= leaving[lane]; });
    }
  }

  void replace_the_dead(std::size_t group) {
    const double death = death_of<L>(plan_->on(day_));
    const double* plain = everywhere(death);
    Row first_state = people_[group];  // whose own dead are replaced by their like
    // Few of the incubating die, so one draw for all their queues is cheaper than one per day.
    const bool pool = death * plan_->population < 20;
    layout_.for_each([&](std::size_t at, std::size_t state, bool is_protected) {
      const bool queued = has_role<L>(state, Role::incubating);
      if (at == 0 || (queued && pool)) return;
      move(daily_, people_[group + at], first_state,
           queued || is_protected ? plain : chances_[first_death + state]);
    });
    if (!pool || layout_.queue == 0) return;

    const auto queues = [&](auto f) {
      for (std::size_t at = states; at < layout_.first_protected(); ++at) f(group + at, group);
    };
    Row incubating = scratch_[pooled];
    if (layout_.groups() == 1) {
      for_lanes(lanes_, [=, people = census()](std::size_t lane) {
        incubating[lane] = count_of<L, Role::incubating>(people(lane));
      });
    } else {
      std::fill_n(incubating, padded_lanes(lanes_), 0);
      queues([&](std::size_t at, std::size_t) { add(incubating, people_[at]); });
    }
    const std::int32_t* dead = scratch_[drawn];
    daily_.binomials(incubating, plain, scratch_[drawn], lanes_);
    for (std::size_t lane = 0; lane < lanes_; ++lane) {
      if (dead[lane] > 0) move_some(lane, dead[lane], daily_.aside(lane, Purpose::victims), queues);
    }
  }

  void end_protection(std::size_t group) {
    for (std::size_t kind = 0; kind < layout_.protections; ++kind) {
      const double* loss = everywhere(plan_->campaign.protection_loss[kind]);
      for (std::size_t state = 0; state < states; ++state) {
        if (!has_role<L>(state, Role::negative)) continue;
        move(daily_, people_[group + layout_.shielded(state, kind)], people_[group + state], loss);
      }
    }
  }

  /// Those who took an exit reach its state, and those whose incubation is over fall ill.
  void arrive(std::size_t group) {
    std::array<Row, exits> queue{};
    unrolled<exits>([&](auto e) {
      constexpr std::size_t to = L::exits[e].to;
      if constexpr (has_role<L>(to, Role::incubating)) {
        // Without a queue, the newly infected are swapped with themselves.
        queue[e] = layout_.queue == 0
                       ? scratch_[e]
                       : people_[group + layout_.queued(
                                             to, static_cast<std::size_t>(day_) % layout_.queue)];
      }
    });
    for_lanes(
        lanes_, [queue, people = people_[group], leaving = scratch_[0], stride = people_.stride(),
                 cases = scratch_[new_today], earlier = group == 0 ? 0 : ~0](std::size_t lane) {
          std::int32_t new_cases = cases[lane] & earlier;
          unrolled<exits>([&](auto e) {
            constexpr Exit exit = L::exits[e];
            constexpr bool queued = has_role<L>(exit.to, Role::incubating);
            std::int32_t arriving = leaving[e * stride + lane];
            if constexpr (queued) arriving = std::exchange(queue[e][lane], arriving);
            people[(queued ? L::states[exit.to].matured : exit.to) * stride + lane] += arriving;
            if constexpr (has_role<L>(exit.from, Role::negative)) new_cases += arriving;
          });
          cases[lane] = new_cases;
        });
  }

  const Plan<L>* plan_ = nullptr;
  Compartments<L> layout_;
  std::size_t lanes_ = 0;
  int day_ = 0;
  std::size_t next_action_ = 0;
  std::size_t history_mask_ = 0;
  LaneRows<std::int32_t> people_;
  LaneRows<std::int32_t> notes_;
  LaneRows<double> history_;
  LaneRows<double> chances_;
  LaneRows<std::int32_t> scratch_;
  LaneStreams daily_;
  LaneStreams field_;  // apart from daily_, so that policies stay paired
};

}  // namespace fadeout

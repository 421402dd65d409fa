// One step of a model's dynamics on counts of people: infections, recoveries, deaths and the end of
// protection or suppression, each as a binomial draw across lanes.
#pragma once

#include <utility>

#include "compartments/binomial/counts.hpp"
#include "compartments/observables.hpp"

namespace fadeout {

/// `Plans` is OnePlan, PackedPlans or PlacePlans.
template <CompartmentModel M, class Plans>
class LaneTransitions {
  using Row = std::int32_t*;
  using Counts = LaneCounts<M, typename Plans::Classes>;
  static constexpr std::size_t states = M::states.size();
  static constexpr std::size_t transitions = M::transitions.size();

 public:
  void reset(const Plans& plans, std::size_t lanes) {
    const std::size_t protections = plans.common().campaign.protection_loss.size();
    streams_.resize(lanes);
    drifts_ = false;
    leaving_.reset(transitions, lanes);
    chances_.reset(first_protection + protections, lanes);
    protections_ = protections;
    const std::size_t suppressions = plans.common().campaign.suppression_loss.size();
    suppressed_chances_.reset(suppressions > 0 ? transitions + suppressions : 0, lanes);
    for (std::size_t kind = 0; kind < protections; ++kind) {
      plans.fill(chances_[first_protection + kind], lanes,
                 [kind](const Plan<M>& plan) { return plan.campaign.protection_loss[kind]; });
    }
  }

  void seed(std::size_t lane, const StreamKey& key) {
    streams_.seed(lane, key, Purpose::transitions);
  }

  void move(std::size_t from, std::size_t to) {
    streams_.move(from, to);
    if (drifts_) drift_.move(from, to);
    for (std::size_t kind = 0; kind < protections_; ++kind) {
      double* loss = chances_[first_protection + kind];
      loss[to] = loss[from];
    }
  }

  /// Multiplies each lane's transmission by factor_of(lane) from now on.
  template <class Factor>
  void scale(std::size_t lanes, const Factor& factor_of) {
    if (!std::exchange(drifts_, true)) drift_.reset(1, lanes);
    for (std::size_t lane = 0; lane < lanes; ++lane) drift_[0][lane] = factor_of(lane);
  }

  /// Takes the counts of separate communities from `day` to the next day.
  void step(Counts& counts, Plans& plans, const LaneHistory& history, int day) {
    const double* x = plans.delayed(history, day, counts.lanes(), chances_[delayed_share]);
    if (drifts_) {
      set_chances(plans, day, counts.lanes(),
                  [x, factor = drift_[0]](const typename M::Rates& rates, std::size_t lane) {
                    return scaled_inoculation<M>(rates, x[lane], factor[lane]);
                  });
    } else {
      set_chances(plans, day, counts.lanes(),
                  [x](const typename M::Rates& rates, std::size_t lane) {
                    return M::inoculation(rates, x[lane]);
                  });
    }
    draw_step(counts, plans, day);
    if (!counts.classes.is_used()) return;
    const auto source_day = [bitten = day - plans.common().incubation,
                             lag = plans.lag()](std::size_t lane) { return bitten - lag(lane); };
    counts.classes.classify(counts.new_cases(), source_day, counts.lanes());
  }

  /// Does the same at the inoculation rate h(rates, lane).
  template <class Inoculation>
  void step_at(Counts& counts, Plans& plans, int day, const Inoculation& h) {
    set_chances(plans, day, counts.lanes(), h);
    draw_step(counts, plans, day);
  }

 private:
  // Rows of chances_, which begins with one row per transition. From `first_death` on there is one
  // per state, for the chance of death given that no transition was taken. From `first_protection`
  // on there is one per length of protection.
  static constexpr std::size_t first_death = transitions;
  static constexpr std::size_t plain_death = first_death + (is_mortal<M> ? states : 0);
  static constexpr std::size_t delayed_share = plain_death + (is_mortal<M> ? 1 : 0);
  static constexpr std::size_t first_protection = delayed_share + 1;

  void draw_step(Counts& counts, Plans& plans, int day) {
    const Compartments<M>& layout = counts.layout();
    for (std::size_t group = 0; group < layout.size(); group += layout.stride()) {
      if (!counts.is_open(group)) continue;
      take_transitions(counts, group);
      if constexpr (is_mortal<M>) replace_the_dead(counts, group, plans.pools_deaths(day));
      end_protection(counts, group);
      arrive(counts, group, day);
    }
    if (layout.suppressions > 0) step_suppressed(counts, plans, day);
  }

  /// Sets each lane's chances for the day. A multinomial draw is made as a sequence of binomial
  /// ones, so each chance is conditional on no earlier transition having been taken.
  template <class Inoculation>
  void set_chances(Plans& plans, int day, std::size_t lanes, const Inoculation& h) {
    for_lanes(lanes, [rates_of = plans.rates(day, lanes), h, out = chances_[0],
                      stride = chances_.stride()](std::size_t lane) {
      const typename M::Rates& rates = rates_of(lane);
      const Probabilities<M> chance = M::probabilities(rates, h(rates, lane));
      const double death = death_of<M>(rates);
      PerState<M, double> used{};
      const auto given_none = [&](double own, std::size_t state) {
        const double left = 1 - used[state];
        return own / (own < left ? left : own + 0x1p-1000);
      };
      unrolled<transitions>([&](auto e) {
        constexpr std::size_t from = M::transitions[e].from;
        constexpr bool second = is_second_transition<M>(e);
        out[e * stride + lane] = second ? given_none(chance[e], from) : chance[e];
        used[from] += chance[e];
      });
      unrolled<is_mortal<M> ? states : 0>([&](auto state) {
        if constexpr (state > 0 && !has_role<M>(state, Role::incubating)) {
          out[(first_death + state) * stride + lane] = given_none(death, state);
        }
      });
      if constexpr (is_mortal<M>) out[plain_death * stride + lane] = death;
    });
  }

  /// Draws the people who take each transition e, and moves them from their state to leaving_[e].
  void take_transitions(Counts& counts, std::size_t group) {
    for (std::size_t e = 0; e < transitions; ++e) {
      Row from = counts[group + M::transitions[e].from];
      Row leaving = leaving_[e];
      counts.classes.draw_moves(streams_, group + M::transitions[e].from,
                                group + M::transitions[e].to, from, chances_[e], leaving,
                                counts.lanes());
      for_lanes(counts.lanes(), [=](std::size_t lane) { from[lane] -= leaving[lane]; });
    }
  }

  /// Draws the deaths. The dead are replaced by newborns in the group's first compartment, which
  /// therefore needs no draw of its own.
  void replace_the_dead(Counts& counts, std::size_t group, bool pool) {
    const Compartments<M>& layout = counts.layout();
    const double* plain = chances_[plain_death];
    layout.for_each([&](std::size_t at, std::size_t state, bool is_protected) {
      const bool queued = has_role<M>(state, Role::incubating);
      if (at == 0 || (queued && pool)) return;
      counts.move(streams_, group + at, group,
                  queued || is_protected ? plain : chances_[first_death + state]);
    });
    if (!pool || layout.queue == 0) return;

    const auto queues = [&](auto f) {
      for (std::size_t at = states; at < layout.first_protected(); ++at) f(group + at, group);
    };
    Row incubating = counts.empty_row();
    if (layout.groups() == 1) {
      for_lanes(counts.lanes(), [=, people = counts.people_by_lane()](std::size_t lane) {
        incubating[lane] = count_of<M, Role::incubating>(people(lane));
      });
    } else {
      queues([&](std::size_t at, std::size_t) { counts.add(incubating, counts[at]); });
    }
    const std::int32_t* dead = counts.draw(streams_, incubating, plain);
    for (std::size_t lane = 0; lane < counts.lanes(); ++lane) {
      if (dead[lane] == 0) continue;
      counts.move_some(lane, dead[lane], streams_.aside(lane, Purpose::selection), queues);
    }
  }

  void end_protection(Counts& counts, std::size_t group) {
    for (std::size_t kind = 0; kind < protections_; ++kind) {
      for (std::size_t state = 0; state < states; ++state) {
        if (!has_role<M>(state, Role::negative)) continue;
        counts.move(streams_, group + counts.layout().protected_twin(state, kind), group + state,
                    chances_[first_protection + kind]);
      }
    }
  }

  void step_suppressed(Counts& counts, const Plans& plans, int day) {
    const Compartments<M>& layout = counts.layout();
    for_each_overt_transition<M>([&](std::size_t e) {
      plans.fill_by_rates(suppressed_chances_[e], counts.lanes(), day,
                          [&](const typename M::Rates& rates) {
                            return suppressed_chances<M>(rates, death_of<M>(rates))[e];
                          });
    });
    for (std::size_t kind = 0; kind < layout.suppressions; ++kind) {
      plans.fill(suppressed_chances_[transitions + kind], counts.lanes(),
                 [kind](const Plan<M>& plan) { return plan.campaign.suppression_loss[kind]; });
    }
    if constexpr (is_mortal<M>) {
      layout.for_all_suppressed([&](std::size_t at) {
        counts.move(streams_, at, at - at % layout.stride(), chances_[plain_death]);
      });
    }
    layout.step_suppressed(
        [&](std::size_t from, std::size_t to, std::size_t e) {
          counts.move(streams_, from, to, suppressed_chances_[e]);
        },
        [&](std::size_t from, std::size_t to, std::size_t kind) {
          counts.move(streams_, from, to, suppressed_chances_[transitions + kind]);
        });
  }

  /// Moves the people in leaving_ to their new states, and makes those whose incubation is over
  /// overt.
  void arrive(Counts& counts, std::size_t group, int day) {
    const Compartments<M>& layout = counts.layout();
    std::array<Row, transitions> queue{};
    unrolled<transitions>([&](auto e) {
      constexpr std::size_t to = M::transitions[e].to;
      if constexpr (has_role<M>(to, Role::incubating)) {
        // Without a queue, the newly infected are swapped with themselves.
        queue[e] =
            layout.queue == 0
                ? leaving_[e]
                : counts[group + layout.queued(to, static_cast<std::size_t>(day) % layout.queue)];
      }
    });
    if constexpr (Plans::is_region) {
      unrolled<transitions>([&](auto e) {
        constexpr Transition transition = M::transitions[e];
        constexpr bool queued = has_role<M>(transition.to, Role::incubating);
        constexpr std::size_t to = queued ? M::states[transition.to].matured : transition.to;
        if constexpr (is_new_case<M>(transition.from, to)) {
          counts.classes.classify(group + to, queued ? queue[e] : leaving_[e], counts.lanes());
        }
      });
    }
    for_lanes(counts.lanes(), [queue, people = counts[group], leaving = leaving_[0],
                               stride = counts.stride(), cases = counts.new_cases(),
                               earlier = group == 0 ? 0 : ~0](std::size_t lane) {
      std::int32_t new_cases = cases[lane] & earlier;
      unrolled<transitions>([&](auto e) {
        constexpr Transition transition = M::transitions[e];
        constexpr bool queued = has_role<M>(transition.to, Role::incubating);
        std::int32_t arriving = leaving[e * stride + lane];
        if constexpr (queued) arriving = std::exchange(queue[e][lane], arriving);
        constexpr std::size_t to = queued ? M::states[transition.to].matured : transition.to;
        people[to * stride + lane] += arriving;
        if constexpr (is_new_case<M>(transition.from, to)) new_cases += arriving;
      });
      cases[lane] = new_cases;
    });
  }

  LaneStreams streams_;
  LaneRows<std::int32_t> leaving_;
  LaneRows<double> chances_;
  // This has one row per transition, and then one per length of suppression.
  LaneRows<double> suppressed_chances_;
  std::size_t protections_ = 0;
  bool drifts_ = false;
  LaneRows<double> drift_;
};

}  // namespace fadeout

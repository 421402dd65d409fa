// Carries out a campaign's actions on counts of people: treatment, case detection and importation.
#pragma once

#include "compartments/binomial/counts.hpp"
#include "compartments/plan.hpp"

namespace fadeout {

/// Returns whether the interventions of two plans make the same draws in the same order.
template <CompartmentModel M>
bool intervene_alike(const Plan<M>& a, const Plan<M>& b) {
  const auto same_action = [](const Action& x, const Action& y) {
    return x.day == y.day && x.act == y.act && x.regimen == y.regimen;
  };
  const auto same_moves = [&](const Regimen& x, const Regimen& y) {
    const auto first_stratum = [](const Plan<M>& plan, const Regimen& regimen) {
      const std::vector<double>& strata = plan.campaign.strata;
      return std::ranges::lower_bound(strata, regimen.never_treated) - strata.begin();
    };
    return x.protection == y.protection && x.suppression == y.suppression &&
           (x.suppressed_share > 0) == (y.suppressed_share > 0) &&
           first_stratum(a, x) == first_stratum(b, y);
  };
  const auto same_reaction = [&](const Reaction& x, const Reaction& y) {
    return x.action && y.action ? same_action(*x.action, *y.action) : x.action == y.action;
  };
  return a.compartments() == b.compartments() &&
         std::ranges::equal(a.campaign.actions, b.campaign.actions, same_action) &&
         std::ranges::equal(a.campaign.reactions, b.campaign.reactions, same_reaction) &&
         std::ranges::equal(a.campaign.regimens, b.campaign.regimens, same_moves);
}

/// `Plans` is OnePlan, PackedPlans or PlacePlans.
template <CompartmentModel M, class Plans>
class LaneInterventions {
  using Counts = LaneCounts<M, typename Plans::Classes>;

 public:
  void reset(const Plans& plans, std::size_t lanes) {
    const Campaign& campaign = plans.common().campaign;
    next_action_ = 0;
    intervenes_ = !campaign.actions.empty() || (plans.common().fixes_past && Plans::is_region);
    streams_.resize(lanes);
    chances_.reset(2, lanes);
    spending_.reset(2, lanes);
    pays_for_follow_up_ = false;
    plans.for_each_setting([&](const Plan<M>& plan, const auto&, std::size_t) {
      pays_for_follow_up_ |= !plan.campaign.follow_up_cost.empty();
    });
    days_.reset(first_alert + campaign.regimens.size(), lanes);
    std::fill_n(days_[0], (first_alert + campaign.regimens.size()) * days_.stride(), -1);
  }

  void seed(std::size_t lane, const StreamKey& key) {
    if (intervenes_) streams_.seed(lane, key, Purpose::interventions);
  }

  void move(std::size_t from, std::size_t to) {
    streams_.move(from, to);
    days_.move(from, to);
    spending_.move(from, to);
  }

  void copy_lane(const LaneInterventions& source, std::size_t from, std::size_t to) {
    if (!intervenes_) return;
    days_.copy_lane(source.days_, from, to);
    spending_.copy_lane(source.spending_, from, to);
  }

  [[nodiscard]] Spending spending(std::size_t lane) const {
    return {spending_[doses][lane], spending_[cost][lane]};
  }

  /// Sorts the people of day 0 by their willingness to be treated. In a plan that fixes its past,
  /// that waits for the first round that tells them apart.
  void stratify(Counts& counts, const Plans& plans) {
    is_stratified_ = !plans.common().fixes_past;
    if (!is_stratified_) return;
    counts.layout().stratify(plans.common().campaign,
                             [&](std::size_t from, std::size_t to, double) {
                               move_to_next_stratum(counts, plans, from, to);
                             });
  }

  /// Carries out the actions of `day`. It must be called for every day in turn.
  void apply(Counts& counts, const Plans& plans, int day) {
    const std::vector<Action>& actions = plans.common().campaign.actions;
    for (; next_action_ < actions.size() && actions[next_action_].day == day; ++next_action_) {
      stratify_if_due(counts, plans);
      switch (actions[next_action_].act) {
        case Act::detect: detect(counts, plans); break;
        case Act::import_daily: counts.as_imported([&] { import_daily(counts, plans); }); break;
        case Act::import_cases: counts.as_imported([&] { import_cases(counts, plans); }); break;
        default: treat(counts, plans);
      }
    }
  }

  /// Carries out a round of a reaction in the lanes where `is_due` is 1. It draws from `streams`,
  /// so that the planned actions keep their numbers whether or not any lane responds.
  void respond(Counts& counts, const Plans& plans, std::size_t reaction, const double* is_due,
               LaneStreams& streams) {
    response_ = {reaction, is_due};
    stratify_if_due(counts, plans);
    std::swap(streams_, streams);
    if (action_of(plans.common()).act == Act::detect) {
      detect(counts, plans);
    } else {
      treat(counts, plans);
    }
    std::swap(streams_, streams);
    response_ = {};
  }

 private:
  // Rows of chances_.
  static constexpr std::size_t usual = 0;
  static constexpr std::size_t on_alert = 1;
  // Rows of spending_.
  static constexpr std::size_t doses = 0;
  static constexpr std::size_t cost = 1;
  // Rows of days_. From `first_alert` on there is one per regimen, which holds the last day of
  // its follow-up search. `renewed_alert` is what that day becomes if a case is found today.
  static constexpr std::size_t renewed_alert = 0;
  static constexpr std::size_t first_alert = 1;

  /// Returns a plan's own version of the action that is being carried out.
  [[nodiscard]] const Action& action_of(const Plan<M>& plan) const {
    if (Plans::is_region && response_.is_due != nullptr)
      return plan.campaign.reactions[response_.reaction].action.value();
    return plan.campaign.actions[next_action_];
  }

  void move_to_next_stratum(Counts& counts, const Plans& plans, std::size_t from, std::size_t to) {
    const std::size_t stratum = to / counts.layout().stride() % counts.layout().strata;
    plans.fill(chances_[usual], counts.lanes(),
               [&](const Plan<M>& plan) { return plan.campaign.chance_of_stratum(stratum); });
    counts.move(streams_, from, to, chances_[usual]);
  }

  void stratify_if_due(Counts& counts, const Plans& plans) {
    if (is_stratified_ || regimen_of(plans.common()).never_treated == 0) return;
    is_stratified_ = true;
    const Compartments<M>& layout = counts.layout();
    for (std::size_t to = 0; to < layout.size(); ++to) {
      if (to / layout.stride() % layout.strata > 0)
        move_to_next_stratum(counts, plans, to - layout.stride(), to);
    }
  }

  void multiply_chances(const double* factor, std::size_t lanes) {
    for_lanes(lanes, [factor, chance = chances_[usual]](std::size_t lane) {
      chance[lane] *= factor[lane];
    });
  }

  void spare_lanes_not_due(std::size_t lanes) {
    if (Plans::is_region && response_.is_due != nullptr) multiply_chances(response_.is_due, lanes);
  }
  [[nodiscard]] const Regimen& regimen_of(const Plan<M>& plan) const {
    return plan.campaign.regimens[action_of(plan).regimen];
  }

  void treat(Counts& counts, const Plans& plans) {
    const Action& action = action_of(plans.common());
    for (const Effect effect : regimen_of(plans.common()).effects(action.act)) {
      plans.fill(chances_[usual], counts.lanes(), [&](const Plan<M>& plan) {
        return plan.campaign.chance_of_treatment(action_of(plan), effect);
      });
      spare_lanes_not_due(counts.lanes());
      counts.layout().treat(plans.common().campaign, action, effect,
                            [&](std::size_t from, std::size_t to, double) {
                              counts.move(streams_, from, to, chances_[usual]);
                            });
    }
  }

  void detect(Counts& counts, const Plans& plans) {
    const std::size_t lanes = counts.lanes();
    const Action& search = action_of(plans.common());
    std::int32_t* until = days_[first_alert + search.regimen];
    std::int32_t* found = counts.empty_row();
    counts.layout().for_each_case([&](std::size_t from, std::size_t to, std::size_t state) {
      for (const bool alert : {false, true}) {
        plans.fill(chances_[alert ? on_alert : usual], lanes, [&](const Plan<M>& plan) {
          return regimen_of(plan).detection(action_of(plan), alert) * plan.detection[state];
        });
      }
      for_lanes(lanes, [until, chance = chances_[usual], raised = chances_[on_alert],
                        day = search.day](std::size_t lane) {
        const double alert = raised[lane];
        const double calm = chance[lane];
        chance[lane] = day <= until[lane] ? alert : calm;
      });
      spare_lanes_not_due(lanes);
      counts.add(found, counts.move(streams_, from, to, chances_[usual]));
    });
    pay_for_search(plans, found, until, lanes);
    plans.fill(days_[renewed_alert], lanes,
               [&](const Plan<M>& plan) { return search.day + regimen_of(plan).follow_up_days; });
    for_lanes(lanes, [until, found, renewed = days_[renewed_alert]](std::size_t lane) {
      const std::int32_t later = renewed[lane];
      until[lane] = found[lane] > 0 ? later : until[lane];
    });
  }

  /// Does Campaign::spending_on() for every lane, with the doses in a vector loop.
  void pay_for_search(const Plans& plans, const std::int32_t* cured,
                      const std::int32_t* alert_until, std::size_t lanes) {
    plans.fill(chances_[usual], lanes, [&](const Plan<M>& plan) { return regimen_of(plan).cure; });
    for_lanes(lanes, [cured, cure = chances_[usual], given = spending_[doses]](std::size_t lane) {
      given[lane] += cured[lane] / cure[lane];
    });
    for (std::size_t lane = 0; pays_for_follow_up_ && lane < lanes; ++lane) {
      const Plan<M>& plan = plans.of(lane);
      spending_[cost][lane] +=
          plan.campaign.spending_on(action_of(plan), cured[lane], alert_until[lane]).cost;
    }
  }

  void import_daily(Counts& counts, const Plans& plans) {
    plans.fill(chances_[usual], counts.lanes(),
               [&](const Plan<M>& plan) { return action_of(plan).chance; });
    if constexpr (Plans::is_region) multiply_chances(plans.import_factors(), counts.lanes());
    counts.layout().for_each_susceptible([&](std::size_t from, std::size_t to) {
      counts.move(streams_, from, to, chances_[usual]);
    });
  }

  void import_cases(Counts& counts, const Plans& plans) {
    streams_.skip(counts.lanes());
    for (std::size_t lane = 0; lane < counts.lanes(); ++lane) {
      counts.move_some(lane, action_of(plans.of(lane)).count,
                       streams_.aside(lane, Purpose::selection),
                       [&](auto f) { counts.layout().for_each_susceptible(f); });
    }
  }

  /// The round of a reaction that is being carried out, if any is.
  struct Response {
    std::size_t reaction = 0;
    const double* is_due = nullptr;
  };

  Response response_;
  std::size_t next_action_ = 0;
  bool intervenes_ = false;
  bool is_stratified_ = true;
  bool pays_for_follow_up_ = false;
  LaneRows<double> spending_;  // beyond what was planned
  LaneStreams streams_;  // separate from the transitions' streams, so that policies stay paired
  LaneRows<double> chances_;
  LaneRows<std::int32_t> days_;
};

}  // namespace fadeout

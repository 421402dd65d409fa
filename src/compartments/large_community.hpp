// The shares of a large community in each compartment, and how a day changes them. When prevalence
// by age is wanted, it also follows birth cohorts.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>
#include <vector>

#include "compartments/cohorts.hpp"
#include "compartments/observables.hpp"

namespace fadeout {

template <CompartmentModel M>
class LargeCommunity {
 public:
  /// Goes to day 0, before its interventions. The plan's rates and actions are not used.
  LargeCommunity(const Plan<M>& plan, const OutputSpec& outputs)
      : plan_(&plan),
        outputs_(&outputs),
        layout_(plan.compartments()),
        shares_(spread(plan.start.shares)),
        imported_(plan.has_case_classes ? shares_.size() : 0) {
    if (!outputs.ages.empty()) add_cohorts();
    begin_day();
  }

  [[nodiscard]] int day() const { return day_; }
  [[nodiscard]] PerState<M, double> people() const { return state_shares(shares_, layout_); }
  [[nodiscard]] double infectious() const { return infectious_in(shares_); }
  /// Returns the share of people who are infectious and were infected elsewhere.
  [[nodiscard]] double imported_infectious() const { return infectious_in(imported_); }
  /// Holds the imported cases and the spending on searches, in people.
  [[nodiscard]] const RunTotals& totals() const { return totals_; }

  [[nodiscard]] double suppressed_share() const {
    double share = 0;
    layout_.for_all_suppressed([&](std::size_t at) { share += shares_[at]; });
    return share;
  }

  [[nodiscard]] PerState<M, double> unprotected_people(PerState<M, double> people) const {
    for (std::size_t first = 0; first < shares_.size(); first += layout_.stride()) {
      layout_.for_each([&](std::size_t at, std::size_t state, bool is_protected) {
        if (is_protected) people[state] -= shares_[first + at];
      });
    }
    return people;
  }

  /// Returns the people in an age group and those of them who are found positive, both as shares of
  /// everyone.
  [[nodiscard]] std::pair<double, double> aged(const AgeGroup& group) const {
    double people = 0;
    double found = 0;
    for (const Cohort& cohort : cohorts_) {
      const double from = std::max<double>(group.from * days_per_year, day_ - cohort.last_birth);
      const double to = std::min<double>(group.to * days_per_year, day_ - cohort.first_birth);
      double weight = from < to ? share_aged(from, to, plan_->mean_age) : 0;
      if (group.from == group.to) weight = cohort.born == birthday(group, day_) ? 1 : 0;
      if (weight == 0) continue;
      people += weight;
      found += weight * found_positive<M>(plan_->detection, state_shares(cohort.shares, layout_));
    }
    return {people, found};
  }

  /// Advances by one day at the inoculation rate `h`, and returns the new cases as a share of the
  /// community. `caught_away` is the part of them that was caught in other places.
  double step(const typename M::Rates& rates, double h, double caught_away = 0) {
    const int day = day_++;
    const double new_cases = is_step_day<M>(day) ? advance(day, rates, h, caught_away) : 0;
    begin_day();
    return new_cases;
  }

  void act(const Action& action) {
    const Campaign& campaign = plan_->campaign;
    if (action.act == Act::import_daily) {
      import_each(action.chance);
    } else if (action.act == Act::import_cases) {
      import_share(static_cast<double>(action.count) / plan_->population);
    } else if (action.act == Act::detect) {
      const double chance = campaign.regimens[action.regimen].detection(action, false);
      const double found = found_positive<M>(plan_->detection, state_shares(shares_, layout_));
      totals_.unplanned += campaign.spending_on(action, chance * found * plan_->population, never);
      for_everyone([&](auto move) {
        layout_.for_each_case([&](std::size_t from, std::size_t to, std::size_t state) {
          move(from, to, chance * plan_->detection[state]);
        });
      });
    } else {
      for (const Effect effect : campaign.regimens[action.regimen].effects(action.act)) {
        for_everyone([&](auto move) { layout_.treat(campaign, action, effect, move); });
      }
    }
  }

  void import_share(double share) {
    double susceptible = 0;
    layout_.for_each_susceptible(
        [&](std::size_t from, std::size_t) { susceptible += shares_[from]; });
    import_each(share < susceptible ? share / susceptible : 1);
  }

  void remove_share(double share) {
    const double infectious = state_shares(shares_, layout_)[infectious_state<M>];
    layout_.for_each_case([&](std::size_t from, std::size_t to, std::size_t state) {
      if (state != infectious_state<M>) return;
      mover(shares_)(from, to, share < infectious ? share / infectious : 1);
    });
  }

 private:
  struct Cohort {
    int born;
    int first_birth;  // the range of birth days that the cohort stands for
    int last_birth;
    std::vector<double> shares;  // empty before its birth and once no age group can hold it
  };

  /// Expands the shares of one untreated group to this run's full layout, sorted into strata.
  [[nodiscard]] std::vector<double> spread(std::vector<double> shares) const {
    shares.resize(layout_.size());
    layout_.stratify(plan_->campaign, mover(shares));
    return shares;
  }

  static auto mover(std::vector<double>& shares) {
    return [&shares](std::size_t from, std::size_t to, double chance) {
      shares[to] += chance * shares[from];
      shares[from] *= 1 - chance;
    };
  }

  /// Returns a function that moves the community's people, and the imported cases among them.
  auto community_mover() {
    return [this, move = mover(shares_)](std::size_t from, std::size_t to, double chance) {
      move(from, to, chance);
      if (imported_.empty() || !layout_.holds_infectious(from)) return;
      if (layout_.holds_infectious(to)) imported_[to] += chance * imported_[from];
      imported_[from] *= 1 - chance;
    };
  }

  /// Calls f(move) for the community and for each living cohort.
  template <class F>
  void for_everyone(F f) {
    f(community_mover());
    for (Cohort& cohort : cohorts_) {
      if (!cohort.shares.empty()) f(mover(cohort.shares));
    }
  }

  void import_each(double chance) {
    if (!imported_.empty()) {
      layout_.for_each_susceptible([&](std::size_t from, std::size_t to) {
        imported_[to] += chance * shares_[from];
        totals_.imported += chance * shares_[from] * plan_->population;
      });
    }
    for_everyone([&](auto move) {
      layout_.for_each_susceptible(
          [&](std::size_t from, std::size_t to) { move(from, to, chance); });
    });
  }

  void begin_day() {
    for (Cohort& cohort : cohorts_) {
      if (cohort.born == day_ && cohort.shares.empty()) cohort.shares = spread({1});
      if (day_ - cohort.last_birth > oldest_) cohort.shares = {};
    }
  }

  [[nodiscard]] double infectious_in(std::span<const double> shares) const {
    double sum = 0;
    for (std::size_t first = 0; first < shares.size(); first += layout_.stride())
      sum += shares[first + infectious_state<M>];
    return sum;
  }

  /// Takes away the imported cases who die, and the overt ones who take a transition.
  void advance_imported(const Probabilities<M>& chance, double death) {
    double leaving = 0;
    for (std::size_t e = 0; e < chance.size(); ++e)
      leaving += M::transitions[e].from == infectious_state<M> ? chance[e] : 0;
    for (std::size_t at = infectious_state<M>; at < imported_.size(); at += layout_.stride())
      imported_[at] *= 1 - leaving - death;
    layout_.for_all_suppressed([&](std::size_t at) { imported_[at] *= 1 - death; });
  }

  /// Returns the share of people who turn infectious in one group, in the coming step.
  [[nodiscard]] double turning_infectious(std::size_t group, std::size_t position,
                                          const Probabilities<M>& chance, double death) const {
    double share = 0;
    for (std::size_t e = 0; e < chance.size(); ++e) {
      const auto [from, to] = M::transitions[e];
      const bool is_queued = has_role<M>(to, Role::incubating);
      if ((is_queued ? M::states[to].matured : to) != infectious_state<M> || is_overt<M>(from))
        continue;
      share += is_queued && layout_.queue > 0
                   ? shares_[group + layout_.queued(to, position)] * (1 - death)
                   : shares_[group + from] * chance[e];
    }
    return share;
  }

  double advance(int day, const typename M::Rates& rates, double h, double caught_away) {
    const Probabilities<M> chance = M::probabilities(rates, h);
    const double death = death_of<M>(rates);
    const std::size_t position =
        layout_.queue == 0 ? 0 : static_cast<std::size_t>(day) % layout_.queue;
    const auto advance_groups = [&](std::vector<double>& shares, double own_death) {
      double new_cases = 0;
      for (std::size_t first = 0; first < shares.size(); first += layout_.stride()) {
        new_cases += advance_shares<M>(&shares[first], layout_, position, chance, own_death,
                                       plan_->campaign.protection_loss);
      }
      return new_cases;
    };
    if (!imported_.empty()) advance_imported(chance, death);
    for (std::size_t group = 0; caught_away > 0 && group < imported_.size();
         group += layout_.stride()) {
      imported_[group + infectious_state<M>] +=
          caught_away * turning_infectious(group, position, chance, death);
    }
    for (Cohort& cohort : cohorts_) advance_groups(cohort.shares, 0);
    const double new_cases = advance_groups(shares_, death);
    if (layout_.suppressions > 0) step_suppressed(rates);
    return new_cases;
  }

  [[gnu::noinline]] void step_suppressed(const typename M::Rates& rates) {
    const auto advance = [&](const auto& move, double death) {
      const Probabilities<M> chance = suppressed_chances<M>(rates, death);
      layout_.step_suppressed(
          [&](std::size_t from, std::size_t to, std::size_t e) { move(from, to, chance[e]); },
          [&](std::size_t from, std::size_t to, std::size_t kind) {
            move(from, to, plan_->campaign.suppression_loss[kind]);
          });
    };
    for (Cohort& cohort : cohorts_) {
      if (!cohort.shares.empty()) advance(mover(cohort.shares), 0);
    }
    advance(community_mover(), death_of<M>(rates));
  }

  /// Returns the day of birth of the cohort that a single-age group, such as [3, 3], refers to on
  /// `day`.
  [[nodiscard]] int birthday(const AgeGroup& group, int day) const {
    return outputs_->calendar.new_year(day) -
           static_cast<int>(std::lround(group.from * days_per_year));
  }

  void add_cohorts() {
    double oldest_in_band = 0;
    for (const AgeGroup& group : outputs_->ages) {
      oldest_ = std::max(oldest_, (group.to + 1) * days_per_year + 1);
      if (group.from < group.to) {
        oldest_in_band = std::max(oldest_in_band, group.to * days_per_year);
        continue;
      }
      for (const int day : outputs_->days) {
        const int born = birthday(group, day);
        if (std::ranges::count(cohorts_, born, &Cohort::born) == 0)
          cohorts_.push_back({born, born, born});
      }
    }
    const BirthBands bands(plan_->cycle.size());
    int band = 0;
    while (-bands.youngest(band) < plan_->days) --band;
    for (; oldest_in_band > 0 && bands.youngest(band) < oldest_in_band; ++band) {
      cohorts_.push_back({-bands.middle(band), -bands.youngest(band + 1), -bands.youngest(band)});
    }
    std::vector<int> ages;
    ages.reserve(cohorts_.size());
    for (const Cohort& cohort : cohorts_) ages.push_back(std::max(-cohort.born, 0));
    std::vector<std::vector<double>> states = cohorts_aged(*plan_, ages);
    for (std::size_t i = 0; i < cohorts_.size(); ++i) {
      if (cohorts_[i].born < 0) cohorts_[i].shares = spread(std::move(states[i]));
    }
  }

  const Plan<M>* plan_;
  const OutputSpec* outputs_;
  Compartments<M> layout_;
  std::vector<double> shares_;
  std::vector<double> imported_;  // the part of `shares_` that is imported and infectious, or empty
  std::vector<Cohort> cohorts_;
  double oldest_ = 0;  // in days
  RunTotals totals_;
  int day_ = 0;
};

}  // namespace fadeout

// The deterministic kernel follows the shares of a large community in each compartment. When
// prevalence by age is wanted, it also follows birth cohorts.
#pragma once

#include <numeric>
#include <utility>
#include <vector>

#include "compartments/cohorts.hpp"
#include "compartments/observables.hpp"

namespace fadeout {

template <CompartmentModel M>
class DeterministicKernel {
 public:
  DeterministicKernel(const Plan<M>& plan, const OutputSpec& outputs)
      : plan_(&plan),
        outputs_(&outputs),
        layout_(plan.compartments()),
        shares_(spread(plan.start.shares)) {
    history_.start(plan);
    if (plan.has_case_classes) {
      imported_.resize(shares_.size());
      imported_parts_.start_empty(history_length(plan));
    }
    if (!outputs.ages.empty()) add_cohorts();
    intervene();
  }

  RunSummary run(const Batch& batch) {
    const Plan<M>& plan = *plan_;
    std::vector<double> values(outputs_->channel_count());

    double peak_found = 0;
    double pending = 0;
    for (std::size_t slot = 0;; batch.poll()) {
      const PerState<M, double> people = state_shares(shares_, layout_);
      peak_found = std::max(peak_found, found_positive<M>(plan.detection, people));
      if (day_ == outputs_->days[slot]) {
        read_run(
            plan, *outputs_, slot, people, 1, std::exchange(pending, 0), history_,
            [&] { return unprotected_people(people); }, values.data(), 1);
        add_suppressed_to_covert(*outputs_, suppressed_share() * plan.population, values.data(), 1);
        read_ages(values);
        const std::int32_t only = 0;
        batch.recorder.record({slot++, {&only, 1}, values.data(), 1});
      }
      if (day_ == plan.days) break;
      const double new_cases = step();
      pending += new_cases;
      totals_.new_cases += new_cases * plan.population;
      if (plan.has_case_classes)
        totals_.introduced +=
            new_cases * plan.population * imported_parts_(day_ - 1 - plan.incubation - plan.lag);
      intervene();
    }
    RunSummary summary = summarise(plan, state_shares(shares_, layout_), 1, peak_found, totals_);
    summary.is_eliminated = false;  // Shares never fall to 0.
    return summary;
  }

  /// Runs to the end of `count`, and returns the cases that were expected in it. The run's state
  /// then has the cases that the count implies in their place, spread over the days as the expected
  /// ones were.
  double assimilate(const CaseCount& count, const Counting& counting) {
    for (; day_ < count.after; intervene()) step();
    DeterministicKernel free = *this;
    std::vector<double> daily;
    for (; free.day_ < count.last; free.intervene()) daily.push_back(free.step());
    const double expected = std::accumulate(daily.begin(), daily.end(), 0.0);
    const double people = plan_->population;
    const double counted = counting.true_cases(count.cases, expected * people) / people;
    for (const double part : daily) {
      const double weight = expected > 0 ? part / expected : 1 / static_cast<double>(daily.size());
      const double surplus = counted * weight - step();
      if (surplus > 0) import_share(surplus);
      if (surplus < 0) remove_share(-surplus);
      intervene();
    }
    return expected * people;
  }

  /// Runs to the last day, and returns each day's chance that a first infection turns patent. That
  /// is the inoculation rate of one incubation period before.
  std::vector<double> conversion_chances() {
    std::vector<double> chances;
    for (int day = -plan_->incubation; day < 0; ++day)
      chances.push_back(plan_->earlier_inoculation(day));
    for (; day_ < plan_->days; intervene()) {
      chances.push_back(
          is_step_day<M>(day_) ? M::inoculation(plan_->on(day_), history_(day_ - plan_->lag)) : 0);
      step();
    }
    chances.resize(static_cast<std::size_t>(plan_->days));
    return chances;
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

  void act(const Action& action) {
    const Campaign& campaign = plan_->campaign;
    if (action.act == Act::import_daily) {
      import_each(action.chance);
    } else if (action.act == Act::import_cases) {
      import_share(static_cast<double>(action.count) / plan_->population);
    } else if (action.act == Act::detect) {
      const double chance = campaign.programmes[action.programme].detection(action, false);
      const double found = found_positive<M>(plan_->detection, state_shares(shares_, layout_));
      totals_.unplanned += campaign.spending_on(action, chance * found * plan_->population, never);
      for_everyone([&](auto move) {
        layout_.for_each_case([&](std::size_t from, std::size_t to, std::size_t state) {
          move(from, to, chance * plan_->detection[state]);
        });
      });
    } else {
      for (const Effect effect : campaign.programmes[action.programme].effects(action.act)) {
        for_everyone([&](auto move) { layout_.treat(campaign, action, effect, move); });
      }
    }
  }

  void intervene() {
    for (Cohort& cohort : cohorts_) {
      if (cohort.born == day_ && cohort.shares.empty()) cohort.shares = spread({1});
      if (day_ - cohort.last_birth > oldest_) cohort.shares = {};
    }
    const std::vector<Action>& actions = plan_->campaign.actions;
    while (next_action_ < actions.size() && actions[next_action_].day == day_) {
      act(actions[next_action_++]);
    }
    const double infectious = infectious_in(shares_);
    history_.set(day_, infectious);
    if (!imported_.empty())
      imported_parts_.set(
          day_, infectious > 0 ? std::min(infectious_in(imported_) / infectious, 1.0) : 0);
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

  /// Advances by one day, and returns the new cases as a share of the community.
  double step() {
    const int day = day_++;
    if (!is_step_day<M>(day)) return 0;
    const auto& rates = plan_->on(day);
    const Probabilities<M> chance =
        M::probabilities(rates, M::inoculation(rates, history_(day - plan_->lag)));
    const std::size_t slot = layout_.queue == 0 ? 0 : static_cast<std::size_t>(day) % layout_.queue;
    const auto advance = [&](std::vector<double>& shares, double death) {
      double new_cases = 0;
      for (std::size_t first = 0; first < shares.size(); first += layout_.stride()) {
        new_cases += advance_shares<M>(&shares[first], layout_, slot, chance, death,
                                       plan_->campaign.protection_loss);
      }
      return new_cases;
    };
    for (Cohort& cohort : cohorts_) advance(cohort.shares, 0);
    const double new_cases = advance(shares_, death_of<M>(rates));
    if (!imported_.empty()) advance_imported(chance, death_of<M>(rates));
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

  void read_ages(std::vector<double>& values) const {
    for (std::size_t g = 0; g < outputs_->ages.size(); ++g) {
      const AgeGroup& group = outputs_->ages[g];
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
      values[outputs_->age_channel(g)] = people > 0 ? found / people : 0;
      values[outputs_->age_channel(g) + 1] = people > 0 ? 0 : 1;
    }
  }

  const Plan<M>* plan_;
  const OutputSpec* outputs_;
  Compartments<M> layout_;
  std::vector<double> shares_;
  std::vector<Cohort> cohorts_;
  double oldest_ = 0;  // in days
  History history_;
  std::vector<double>
      imported_;  // the part of `shares_` that is imported and infectious; it may be empty
  History imported_parts_;
  RunTotals totals_;
  int day_ = 0;
  std::size_t next_action_ = 0;
};

}  // namespace fadeout

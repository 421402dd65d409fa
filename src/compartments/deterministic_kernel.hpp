// The deterministic kernel takes one large community through its plan.
#pragma once

#include <numeric>
#include <utility>
#include <vector>

#include "compartments/large_community.hpp"
#include "compartments/observables.hpp"
#include "simulation/deterministic.hpp"

namespace fadeout {

template <CompartmentModel M>
class DeterministicKernel {
 public:
  DeterministicKernel(const Plan<M>& plan, const OutputSpec& outputs)
      : plan_(&plan), outputs_(&outputs), community_(plan, outputs) {
    history_.start(plan);
    if (plan.has_case_classes) imported_parts_.start_empty(history_length(plan));
    intervene();
  }

  RunSummary run(const Batch& batch) {
    const Plan<M>& plan = *plan_;
    std::vector<double> values(outputs_->channel_count());

    double peak_found = 0;
    double pending = 0;
    Helm helm = batch.helm(0, 1, plan.days);
    const Ledger ledger = plan.open_ledger(batch.row(0));
    double new_cases = 0;
    for (std::size_t snapshot = 0;; batch.poll()) {
      const PerState<M, double> people = community_.people();
      const double found = found_positive<M>(plan.detection, people);
      peak_found = std::max(peak_found, found);
      ledger.enter_day(day(), new_cases * plan.population, found * plan.population);
      if (day() == outputs_->days[snapshot]) {
        read_run(
            plan, *outputs_, snapshot, people, 1, std::exchange(pending, 0),
            under_drift(history_, plan, helm),
            [&] { return community_.unprotected_people(people); }, values.data(), 1);
        add_suppressed_to_covert(*outputs_, community_.suppressed_share() * plan.population,
                                 values.data(), 1);
        read_ages(values);
        const std::int32_t only = 0;
        batch.recorder.record({snapshot++, {&only, 1}, values.data(), 1});
      }
      if (day() == plan.days) break;
      helm.steer(day(), *this);
      pending += new_cases = next_day();
    }
    RunTotals totals{.new_cases = new_cases_, .introduced = introduced_};
    totals.imported = community_.totals().imported;
    totals.unplanned = community_.totals().unplanned;
    RunSummary summary = summarise(plan, community_.people(), 1, peak_found, totals);
    summary.is_eliminated = false;  // Shares never fall to 0.
    return summary;
  }

  [[nodiscard]] int day() const { return community_.day(); }

  /// Returns the day's new cases, as a share of the community.
  double next_day() {
    const double share = step();
    new_cases_ += share * plan_->population;
    if (plan_->has_case_classes)
      introduced_ +=
          share * plan_->population * imported_parts_(day() - 1 - plan_->incubation - plan_->lag);
    intervene();
    return share;
  }

  static void reseed(const StreamKey& /*key*/) {}
  void scale_transmission(const double* factor) { drift_ = *factor; }

  [[nodiscard]] double read(const Probe& probe) const {
    if (probe.of == Probe::Of::freedom) return 0;
    if (probe.of == Probe::Of::cases)
      return probe.classes.sum_of(by_class(new_cases_, community_.totals().imported, introduced_));
    if (probe.ages == Probe::all) return found_positive<M>(plan_->detection, community_.people());
    const auto [people, found] =
        community_.aged(outputs_->ages[static_cast<std::size_t>(probe.ages)]);
    return people > 0 ? found / people : 0;
  }

  /// Runs to the end of `count`, and returns the cases that were expected in it. The run's state
  /// then has the cases that the count implies in their place, spread over the days as the expected
  /// ones were.
  double assimilate(const CaseCount& count, const Counting& counting) {
    for (; day() < count.after; intervene()) step();
    DeterministicKernel free = *this;
    std::vector<double> daily;
    for (; free.day() < count.last; free.intervene()) daily.push_back(free.step());
    const double expected = std::accumulate(daily.begin(), daily.end(), 0.0);
    const double people = plan_->population;
    const double counted = counting.true_cases(count.cases, expected * people) / people;
    for (const double part : daily) {
      const double weight = expected > 0 ? part / expected : 1 / static_cast<double>(daily.size());
      const double surplus = counted * weight - step();
      if (surplus > 0) community_.import_share(surplus);
      if (surplus < 0) community_.remove_share(-surplus);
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
    for (; day() < plan_->days; intervene()) {
      chances.push_back(is_step_day<M>(day())
                            ? M::inoculation(plan_->on(day()), history_(day() - plan_->lag))
                            : 0);
      step();
    }
    chances.resize(static_cast<std::size_t>(plan_->days));
    return chances;
  }

 private:
  void intervene() {
    const std::vector<Action>& actions = plan_->campaign.actions;
    while (next_action_ < actions.size() && actions[next_action_].day == day()) {
      community_.act(actions[next_action_++]);
    }
    const double infectious = community_.infectious();
    history_.set(day(), infectious);
    if (!plan_->has_case_classes) return;
    imported_parts_.set(
        day(), infectious > 0 ? std::min(community_.imported_infectious() / infectious, 1.0) : 0);
  }

  /// Advances by one day, and returns the new cases as a share of the community.
  double step() {
    const auto& rates = plan_->on(day());
    return community_.step(rates,
                           scaled_inoculation<M>(rates, history_(day() - plan_->lag), drift_));
  }

  void read_ages(std::vector<double>& values) const {
    for (std::size_t g = 0; g < outputs_->ages.size(); ++g) {
      const auto [people, found] = community_.aged(outputs_->ages[g]);
      values[outputs_->age_channel(g)] = people > 0 ? found / people : 0;
      values[outputs_->age_channel(g) + 1] = people > 0 ? 0 : 1;
    }
  }

  const Plan<M>* plan_;
  const OutputSpec* outputs_;
  LargeCommunity<M> community_;
  History history_;
  History imported_parts_;
  std::size_t next_action_ = 0;
  double drift_ = 1;
  double new_cases_ = 0;
  double introduced_ = 0;
};

}  // namespace fadeout

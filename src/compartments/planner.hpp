// Turns the values of a design point into its plan.
#pragma once

#include <cmath>

#include "compartments/burn_in/burn_in.hpp"
#include "compartments/plan.hpp"
#include "simulation/keys.hpp"
#include "simulation/system.hpp"
#include "simulation/timeline.hpp"

namespace fadeout {

/// A reader turns a model's parameters into a plan's constants and rates. `constants` and `rates`
/// throw InputError for bad values. A reader may also have `limit(rates)`, the equilibrium
/// prevalence at constant rates, and `arrange(plan)`, to rework the rates by day once they are all
/// there.
template <class Reader>
concept ParameterReader = CompartmentModel<typename Reader::Dynamics> &&
    requires(const Inputs& in, const Control& control, Plan<typename Reader::Dynamics>& plan) {
  Reader::constants(in, plan);
  { Reader::rates(in, control) } -> std::same_as<typename Reader::Dynamics::Rates>;
  { Reader::facts(in, plan) } -> std::same_as<std::vector<Fact>>;
  { Reader::clearance_rate(plan.rates[0]) } -> std::same_as<double>;
};

template <ParameterReader Reader>
class Planner {
  using M = typename Reader::Dynamics;

 public:
  Planner(const Scenario& scenario, const OutputSpec& outputs)
      : scenario_(scenario), outputs_(outputs), timeline_(scenario) {}

  /// Validates a design point, at a fraction of the cost of its plan. It fills in only the plan's
  /// constants and campaign. Returns a typical daily chance that a person changes state.
  double check(Values values, Plan<M>& plan) {
    outline(values, plan);
    const bool repeats = !timeline_.has_series() && plan.campaign.control.empty();
    const int cycle = timeline_.cycle_days(values, M::step_days);
    double busiest = 0;
    const auto visit = [&](const Inputs& in, const Control& control, int, int) {
      const typename M::Rates rates = Reader::rates(in, control);
      busiest =
          std::max(busiest, std::ranges::max(M::probabilities(rates, M::inoculation(rates, 0.2))));
    };
    timeline_.walk_cycle(values, cycle, visit);
    if (!repeats) timeline_.walk_run(values, plan.campaign, horizon(plan), visit);
    return busiest / M::step_days;
  }

  void make(Values values, Plan<M>& plan) {
    std::array<Plan<M>*, 1> alone{&plan};
    if (make_without_burn_in(values, plan)) burn_in(alone);
  }

  /// Makes a plan whose start is that of a large community, whatever the kernel.
  void make_in_shares(Values values, Plan<M>& plan) {
    std::array<Plan<M>*, 1> alone{&plan};
    if (make_without_burn_in(values, plan))
      burn_in_.settle(alone, [](const Plan<M>&) { return 1e-9; });
  }

  /// Makes the plan, except for any burn-in. Returns true if the plan still lacks its start, which
  /// burn_in() must then give it.
  [[nodiscard]] bool make_without_burn_in(Values values, Plan<M>& plan) {
    outline(values, plan);
    // A short cycle is repeated to about a year, so that one pass of the burn-in makes real
    // progress.
    const int period = timeline_.cycle_days(values, M::step_days);
    const int cycle = period * ((period + 299) / period);
    timeline_.walk_cycle(values, cycle, into(plan.cycle, plan.cycle_changes, cycle));
    timeline_.walk_run(values, plan.campaign, horizon(plan),
                       into(plan.rates, plan.rate_changes, horizon(plan)));
    if constexpr (requires { Reader::arrange(plan); }) {
      Reader::arrange(plan);
      find_changes(plan.cycle, plan.cycle_changes);
      find_changes(plan.rates, plan.rate_changes);
    }
    plan.exposure = exposure_classes(plan.exposure_cv);
    if (!set_start(values, plan)) return true;
    if (scenario_.kernel != Kernel::deterministic) round_to_people(plan);
    return false;
  }

  /// Starts plans from their equilibria, which is faster for several at once. The list is
  /// reordered.
  void burn_in(std::span<Plan<M>*> plans) {
    // A start that is rounded to whole people needs far less precision than one in shares.
    const bool exact = scenario_.kernel == Kernel::deterministic;
    burn_in_.settle(plans, [exact](const Plan<M>& plan) {
      return exact ? 1e-11 : std::min(1e-5, 0.01 / plan.population);
    });
    if (exact) return;
    for (Plan<M>* plan : plans) round_to_people(*plan);
  }

 private:
  using DailyRates = std::vector<typename M::Rates>;

  /// Returns a visitor of the timeline that stores the rates of `count` days, and the days on which
  /// they change.
  static auto into(DailyRates& rates, std::vector<int>& changes, int count) {
    rates.resize(static_cast<std::size_t>(count));
    changes.clear();
    return [&rates, &changes](const Inputs& in, const Control& control, int first, int last) {
      const auto from = rates.begin() + first;
      std::fill(from, rates.begin() + last, Reader::rates(in, control));
      if (first == 0 || from[0] != from[-1]) changes.push_back(first);
    };
  }

  static void find_changes(const DailyRates& rates, std::vector<int>& changes) {
    changes.assign(1, 0);
    for (std::size_t day = 1; day < rates.size(); ++day) {
      if (rates[day] != rates[day - 1]) changes.push_back(static_cast<int>(day));
    }
  }

  static int horizon(const Plan<M>& plan) {
    return plan.days + plan.lag + M::step_days + plan.spare_days;
  }

  void outline(Values values, Plan<M>& plan) const {
    constexpr double max_individuals = 1e8;
    const Inputs in(scenario_, scenario_.parameters, values);
    const Inputs top = in.of(scenario_.top);
    plan.population = top.whole(keys::population);
    if (scenario_.kernel == Kernel::individual && plan.population > max_individuals) {
      top.fail(keys::population,
               "the individual kernel holds at most 100000000 people; use kernel = \"binomial\"");
    }
    if (in.of(scenario_.initial)[keys::cases] > plan.population) {
      in.of(scenario_.initial)
          .fail(keys::cases, fmt::format("this is more than the population, {}", plan.population));
    }
    plan.days = scenario_.days;
    // Below this the gamma distribution is a spike, and beyond the reach of its quantile function.
    plan.exposure_cv = in[keys::exposure_cv] < 1e-3 ? 0 : in[keys::exposure_cv];
    if (plan.exposure_cv > 0) in.need_individual(keys::exposure_cv);
    Reader::constants(in, plan);
    compile_campaign(scenario_, values, horizon(plan), plan.mean_age, plan.campaign);
    plan.elimination_start = plan.days - scenario_.output.days_for_elimination();
    plan.has_case_classes = plan.campaign.last_import >= 0 && !outputs_.programme_members.empty() &&
                            !scenario_.estimator.splitting;
    check_ages(plan);
  }

  void check_ages(const Plan<M>& plan) const {
    const Where where{scenario_.source};
    const bool ages = !outputs_.ages.empty();
    if (ages && scenario_.kernel == Kernel::binomial) {
      reject(where,
             "output.age_groups: the binomial kernel has no ages; use kernel = "
             "\"individual\" or \"deterministic\"");
    }
    const auto is_cohort = [](const AgeGroup& group) { return group.from == group.to; };
    if (scenario_.kernel == Kernel::individual && std::ranges::any_of(outputs_.ages, is_cohort)) {
      reject(where,
             "output.age_groups: a single age, such as [3, 3], needs kernel = "
             "\"deterministic\"; give a range such as [3, 4]");
    }
    if (!(plan.mean_age < unbounded) &&
        (ages || std::ranges::any_of(plan.campaign.programmes, &Programme::selects_by_age))) {
      reject(where, "ages need a death_rate above 0");
    }
  }

  /// Sets the state on day 0. Returns false if only a burn-in can find it.
  bool set_start(Values values, Plan<M>& plan) const {
    const Inputs initial(scenario_, scenario_.initial, values);
    const bool introduced = initial.has(keys::cases);
    double x = introduced ? initial[keys::cases] / plan.population : initial[keys::prevalence];
    plan.start.inoculation.clear();
    plan.start.has_converged = true;
    if constexpr (requires { Reader::limit(plan.cycle[0]); }) {
      const bool constant = plan.cycle_changes.size() == 1;
      if (scenario_.equilibrium && plan.exposure_cv == 0 && constant)
        x = Reader::limit(plan.cycle[0]);
    }
    if (!is_set(x)) return false;
    plan.exposure.resize(1);
    plan.start.shares.assign(plan.untreated().stride(), 0);
    plan.start.shares[0] = 1 - x;
    plan.start.shares[infectious_state<M>] = x;
    plan.start.history.assign(static_cast<std::size_t>(plan.lag), introduced ? 0 : x);
    return true;
  }

  /// Turns the starting shares into whole people. It rounds their running total, so that many small
  /// compartments are not all rounded to 0.
  void round_to_people(Plan<M>& plan) const {
    const double people = plan.population;
    std::vector<std::int32_t>& counts = plan.start.counts;
    counts.resize(plan.untreated().stride());
    double total = 0;
    std::int32_t placed = 0;
    for (std::size_t at = counts.size() - 1; at > 0; --at) {
      total += plan.start.shares[at];
      counts[at] = static_cast<std::int32_t>(std::round(std::min(total, 1.0) * people)) - placed;
      placed += counts[at];
    }
    counts[0] = plan.population - placed;
    for (double& x : plan.start.history) x = std::round(x * people) * (1 / people);
    plan.start.has_cases = plan.starting_mean([](std::size_t state) {
      return is_negative<M>(state) ? 0 : 1;
    }) * people >= 0.5;

    // A sweep may well cross the threshold, below which there is no infection to round.
    const bool is_swept = !scenario_.grid.empty() || !scenario_.uncertainty.factors.empty() ||
                          !scenario_.points.names.empty() || scenario_.solve;
    plan.start.is_empty_equilibrium = scenario_.equilibrium && placed == 0 &&
                                      (!is_swept || total * people > 0.01) &&
                                      plan.exposure.size() == 1 && plan.campaign.last_import < 0 &&
                                      plan.last_infectious_day() < -plan.lag &&
                                      !scenario_.remarks.is_confirmed("initial.equilibrium");
  }

  const Scenario& scenario_;
  const OutputSpec& outputs_;
  Timeline timeline_;
  BurnIn<M> burn_in_;
};

}  // namespace fadeout

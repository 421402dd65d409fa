// Turns the values of a design point into its plan.
#pragma once

#include <cmath>

#include "compartments/burn_in/burn_in.hpp"
#include "compartments/plan.hpp"
#include "compartments/start.hpp"
#include "scenario/limits.hpp"
#include "simulation/keys.hpp"
#include "simulation/system.hpp"
#include "simulation/timeline.hpp"

namespace fadeout {

inline constexpr double max_individuals = 1e8;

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
    const bool repeats = !timeline_.has_series() && plan.campaign.control.of_all.empty();
    const int cycle = timeline_.cycle_days(values, M::step_days);
    double busiest = 0;
    const auto visit = [&](const Inputs& in, const Control& control, int, int) {
      const typename M::Rates rates = Reader::rates(in, control);
      busiest =
          std::max(busiest, std::ranges::max(M::probabilities(rates, M::inoculation(rates, 0.2))));
    };
    timeline_.walk_cycle(values, cycle, visit);
    if (!repeats) timeline_.walk_run(values, plan.campaign.control, horizon(plan), visit);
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
    make_without_start(values, plan);
    if (!set_start(values, plan)) return true;
    if (scenario_.kernel != Kernel::deterministic) round_start(plan);
    return false;
  }

  /// Makes later plans for one place of a region, from that place's values.
  void choose(Scope scope) {
    scope_ = scope;
    timeline_.choose_place(scope.place);
  }

  void make_without_start(Values values, Plan<M>& plan) {
    outline(values, plan);
    // A short cycle is repeated to about a year, so that one pass of the burn-in makes real
    // progress.
    const int period = timeline_.cycle_days(values, M::step_days);
    const int cycle = period * ((period + 299) / period);
    timeline_.walk_cycle(values, cycle, into(plan.cycle, plan.cycle_changes, cycle));
    timeline_.walk_run(values, plan.campaign.control, horizon(plan),
                       into(plan.rates, plan.rate_changes, horizon(plan)));
    if constexpr (requires { Reader::arrange(plan); }) {
      Reader::arrange(plan);
      find_changes(plan.cycle, plan.cycle_changes);
      find_changes(plan.rates, plan.rate_changes);
    }
    plan.exposure = exposure_classes(plan.exposure_cv);
    if (!outputs_.ledger.exists()) return;
    discount_.follow(scenario_, values);
    plan.discount = discount_;
    plan.planned_ledger.assign(scenario_.is_region() ? 0 : outputs_.ledger.size(), 0);
    if (!scenario_.is_region())
      Ledger(outputs_.ledger, discount_, plan.planned_ledger).pay(plan.campaign.payments);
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
    for (Plan<M>* plan : plans) round_start(*plan);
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
    const Inputs in(scenario_, scenario_.parameters, values);
    const Inputs top = in.of(scenario_.top);
    plan.population = top.whole(keys::population);
    if (scenario_.kernel == Kernel::individual && plan.population > max_individuals) {
      top.fail(keys::population,
               "the individual kernel holds at most 100000000 people; use kernel = \"binomial\"");
    }
    check_initial_cases(in.of(scenario_.initial), plan.population);
    plan.days = scenario_.days;
    // Below this the gamma distribution is a spike, and beyond the reach of its quantile function.
    plan.exposure_cv = in[keys::exposure_cv] < 1e-3 ? 0 : in[keys::exposure_cv];
    if (plan.exposure_cv > 0) in.require(Capability::unequal_exposure, keys::exposure_cv);
    Reader::constants(in, plan);
    compile_campaign(scenario_, values, horizon(plan), plan.mean_age, plan.campaign, scope_);
    plan.elimination_start = plan.days - scenario_.output.days_for_elimination();
    plan.fixes_past = scenario_.fixes_past();
    plan.has_case_classes = plan.campaign.last_import >= 0 &&
                            (plan.fixes_past || (!outputs_.programme_members.empty() &&
                                                 !scenario_.estimator.splitting));
    check_ages(plan);
  }

  void check_ages(const Plan<M>& plan) const {
    const bool ages = !outputs_.ages.empty();
    for (const auto [from, to] : outputs_.ages) {
      require(scenario_, Capability::age_groups, {scenario_.source}, "output.age_groups");
      if (from == to)
        require(scenario_, Capability::single_ages, {scenario_.source}, "output.age_groups");
    }
    if (!(plan.mean_age < unbounded) &&
        (ages || std::ranges::any_of(plan.campaign.regimens, &Regimen::selects_by_age))) {
      reject({scenario_.source}, "ages need a death_rate above 0");
    }
  }

  /// Sets the state on day 0. Returns false if only a burn-in can find it.
  bool set_start(Values values, Plan<M>& plan) const {
    plan.start.inoculation.clear();
    plan.start.has_converged = true;
    if constexpr (requires { Reader::limit(plan.cycle[0]); }) {
      static_assert(Reader::Dynamics::states.size() == 2,
                    "`limit` gives the share of only one state. Without it, a burn-in finds all.");
      if (scenario_.equilibrium && plan.exposure_cv == 0 && plan.cycle_changes.size() == 1) {
        start_with(plan, Reader::limit(plan.cycle[0]), false);
        return true;
      }
    }
    return start_as_given({scenario_, scenario_.initial, values}, plan);
  }

  void round_start(Plan<M>& plan) const {
    const double cases = round_to_people(plan);
    plan.start.is_empty_equilibrium = plan.start.counts[0] == plan.population &&
                                      plan.exposure.size() == 1 && plan.campaign.last_import < 0 &&
                                      plan.last_infectious_day() < -plan.lag &&
                                      warns_of_empty_equilibrium(scenario_, cases);
  }

  const Scenario& scenario_;
  const OutputSpec& outputs_;
  Scope scope_;
  Timeline timeline_;
  Discount discount_;
  BurnIn<M> burn_in_;
};

}  // namespace fadeout

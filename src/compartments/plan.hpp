// A plan holds all that a kernel needs to know about one design point, as plain numbers by day.
#pragma once

#include <numeric>

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <tuple>
#include <vector>

#include "compartments/campaign.hpp"
#include "compartments/compartments.hpp"
#include "compartments/exposure.hpp"
#include "simulation/outcome_table.hpp"

namespace fadeout {

/// The state of the community on day 0, before that day's interventions.
struct Start {
  /// For each exposure class, one group's compartments without the protected ones.
  std::vector<double> shares;
  /// The first class's shares as whole people.
  std::vector<std::int32_t> counts;
  /// The infectious share on days -lag to -1.
  std::vector<double> history;
  /// The inoculation rate on each day of the cycle before day 0. It is empty unless a burn-in found
  /// the start.
  std::vector<double> inoculation;
  bool has_cases = false;
  /// This is false if the burn-in gave up while the state was still moving.
  bool has_converged = true;
  /// This is true if the start is an equilibrium without a case, and the user should be told.
  bool is_empty_equilibrium = false;

  [[nodiscard]] std::vector<std::string> warnings() const {
    if (is_empty_equilibrium && has_converged) {
      return {
          "initial.equilibrium has no case in this population, so those runs have faded out on day "
          "0; to start with cases, set initial.prevalence or initial.cases. If this is as you mean "
          "it, put confirm = [\"initial.equilibrium\"] at the top of the scenario"};
    }
    if (has_converged) return {};
    return {
        "the burn-in for initial.equilibrium did not converge, so day 0 is no equilibrium: the "
        "rates may be too slow, or prevalence may not repeat with the seasons. To choose the start "
        "yourself, set initial.prevalence"};
  }
};

/// Merges `more` into `days`. Both lists are sorted and have no repeats.
inline void merge_days(std::vector<int>& days, const std::vector<int>& more) {
  if (std::ranges::includes(days, more)) return;
  std::vector<int> both;
  std::ranges::set_union(days, more, std::back_inserter(both));
  days = std::move(both);
}

template <CompartmentModel M>
struct Plan {
  std::int32_t population = 0;
  int days = 0;
  int lag = 0;         ///< days from a case being infectious to the inoculations that it causes
  int incubation = 0;  ///< days in an incubating state
  PerState<M, double> detection{};  ///< the chance that an examination finds a person positive
  double exposure_cv = 0;
  std::vector<ExposureClass> exposure;
  double mean_age = 0;  ///< in days; ages are exponential

  int elimination_start = 0;  ///< For elimination, no indigenous case may arise after this day.
  bool has_case_classes =
      false;                ///< whether imported cases and those that they cause are counted apart
  bool fixes_past = false;  ///< See Scenario::fixes_past().

  /// `rates` runs this far past days + lag, so that a vector loop needs no remainder.
  static constexpr int spare_days = 8;
  std::vector<typename M::Rates> rates;  ///< by day
  std::vector<typename M::Rates> cycle;  ///< by day of the cycle that repeats before day 0
  /// Day 0, and each later day of `rates` that differs from the day before.
  std::vector<int> rate_changes;
  std::vector<int> cycle_changes;  ///< as `rate_changes`, for `cycle`
  Campaign campaign;
  Discount discount;
  std::vector<double> planned_ledger;  ///< With [burden], one community's runs start from this.
  Start start;

  [[nodiscard]] const typename M::Rates& on(int day) const {
    return rates[static_cast<std::size_t>(day)];
  }

  /// Returns a run's ledger, after entering the planned costs.
  [[nodiscard]] Ledger open_ledger(const OutcomeRow& row) const {
    const Ledger ledger = row.ledger(discount);
    if (ledger.is_kept()) ledger.add(planned_ledger);
    return ledger;
  }

  /// Returns the factor by which unequal exposure raises the reproduction rate.
  [[nodiscard]] double exposure_gain() const { return 1 + exposure_cv * exposure_cv; }

  /// Returns the layout of the community before any intervention: one group, without protection.
  [[nodiscard]] Compartments<M> untreated() const { return {static_cast<std::size_t>(incubation)}; }

  [[nodiscard]] Compartments<M> compartments() const {
    return {static_cast<std::size_t>(incubation), campaign.protection_loss.size(),
            campaign.strata.size(), campaign.longest_round > 1, campaign.suppression_loss.size()};
  }

  /// Returns the mean of figure(state) over a large community on day 0, before that day's
  /// interventions.
  template <class Figure>
  [[nodiscard]] double starting_mean(const Figure& figure) const {
    const Compartments<M> layout = untreated();
    double mean = 0;
    for (std::size_t k = 0; k < exposure.size(); ++k) {
      double own = 0;
      layout.for_each([&](std::size_t at, std::size_t state, bool) {
        own += figure(state) * start.shares[k * layout.stride() + at];
      });
      mean += (exposure.size() == 1 ? 1 : exposure[k].share) * own;
    }
    return mean;
  }

  [[nodiscard]] double starting_prevalence() const {
    return starting_mean([&](std::size_t state) { return detection[state]; });
  }

  /// Returns the same for the runs, which start with whole people unless those are drawn by
  /// exposure.
  [[nodiscard]] double baseline_prevalence() const {
    if (start.counts.empty() || exposure.size() > 1) return starting_prevalence();
    return std::inner_product(detection.begin(), detection.end(), start.counts.begin(), 0.0) /
           population;
  }

  /// Returns the last day before day 0 with an infectious case. If the history has none, it returns
  /// a day too early to matter.
  [[nodiscard]] int last_infectious_day() const {
    int day = -1;
    for (auto x = start.history.rbegin(); x != start.history.rend() && *x == 0; ++x) --day;
    return day;
  }

  /// Returns the inoculation rate on a day before day 0.
  [[nodiscard]] double earlier_inoculation(int day) const {
    const auto length = std::ssize(start.inoculation);
    if (length == 0) return 0;
    return start.inoculation[static_cast<std::size_t>((day % length + length) % length)];
  }
};

/// Returns whether two plans of one scenario have the same people, start and campaign.
template <CompartmentModel M>
bool have_same_constants(const Plan<M>& a, const Plan<M>& b, bool reports_ages) {
  const bool has_ages =
      reports_ages || std::ranges::any_of(a.campaign.regimens, &Regimen::selects_by_age);
  const auto constants = [](const Plan<M>& plan) {
    return std::tie(plan.population, plan.lag, plan.incubation, plan.detection, plan.exposure_cv,
                    plan.start.shares, plan.start.history, plan.campaign.actions,
                    plan.campaign.regimens, plan.campaign.protection_loss,
                    plan.campaign.suppression_loss, plan.campaign.planned.cost,
                    plan.campaign.follow_up_cost, plan.campaign.reactions, plan.campaign.payments);
  };
  return constants(a) == constants(b) && (!has_ages || a.mean_age == b.mean_age);
}

/// Returns whether two plans of one scenario give the same runs. The plans need no burn-in for
/// this.
template <CompartmentModel M>
bool are_alike(const Plan<M>& a, const Plan<M>& b, bool starts_from_cycle, bool reports_ages) {
  return have_same_constants(a, b, reports_ages) &&
         (!(starts_from_cycle || reports_ages) || a.cycle == b.cycle) &&
         std::equal(a.rates.begin(), a.rates.begin() + a.days + 1, b.rates.begin());
}

}  // namespace fadeout

// All that a kernel needs to know of one design point: numbers by day, and no names.
#pragma once

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <vector>

#include "compartments/compartments.hpp"
#include "compartments/exposure.hpp"
#include "simulation/campaign.hpp"

namespace fadeout {

/// Day 0, before its interventions.
struct Start {
  /// For each exposure class, one group's compartments without the protected ones.
  std::vector<double> shares;
  /// The first class's shares as whole people.
  std::vector<std::int32_t> counts;
  /// The infectious share on days -lag to -1.
  std::vector<double> history;
  /// The inoculation rate on each day of the cycle before day 0. Empty but for an equilibrium.
  std::vector<double> inoculation;
  /// It is false if the burn-in gave up while the state was still moving.
  bool has_converged = true;

  [[nodiscard]] std::vector<std::string> warnings() const {
    if (has_converged) return {};
    return {
        "the burn-in for initial.equilibrium did not converge, so day 0 is no equilibrium: the "
        "rates may be too slow, or prevalence may not repeat with the seasons. To choose the start "
        "yourself, set initial.prevalence"};
  }
};

/// Adds to a rising list of days those of another that it lacks.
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

  /// `rates` runs this far past days + lag, so that a vector loop needs no remainder.
  static constexpr int spare_days = 8;
  std::vector<typename M::Rates> rates;  ///< by day
  std::vector<typename M::Rates> cycle;  ///< on the days that repeat before day 0
  /// Day 0, and each later day of `rates` that differs from the day before.
  std::vector<int> rate_changes;
  std::vector<int> cycle_changes;  ///< the same for `cycle`
  Campaign campaign;
  Start start;

  [[nodiscard]] const typename M::Rates& on(int day) const {
    return rates[static_cast<std::size_t>(day)];
  }

  /// The factor by which unequal exposure raises the reproduction rate.
  [[nodiscard]] double exposure_gain() const { return 1 + exposure_cv * exposure_cv; }

  /// One group without protection: the community before any intervention.
  [[nodiscard]] Compartments<M> untreated() const { return {static_cast<std::size_t>(incubation)}; }

  [[nodiscard]] Compartments<M> compartments() const {
    return {static_cast<std::size_t>(incubation), campaign.protection_loss.size(),
            campaign.strata.size(), campaign.longest_round > 1};
  }

  /// The last day before day 0 with an infectious case, or one too early to matter.
  [[nodiscard]] int last_infectious_day() const {
    int day = -1;
    for (auto x = start.history.rbegin(); x != start.history.rend() && *x == 0; ++x) --day;
    return day;
  }

  /// The inoculation rate on a day before day 0.
  [[nodiscard]] double earlier_inoculation(int day) const {
    const auto length = std::ssize(start.inoculation);
    if (length == 0) return 0;
    return start.inoculation[static_cast<std::size_t>((day % length + length) % length)];
  }
};

}  // namespace fadeout

// Rough figures for the time and the memory that a region takes.
#pragma once

#include <span>

#include "compartments/region/plan.hpp"
#include "simulation/system.hpp"

namespace fadeout {

template <CompartmentModel M>
SettingPreflight estimate_region(const RegionPlan<M>& region, Kernel kernel,
                                 const OutputSpec& outputs, bool needs_equilibrium) {
  const auto real = [](std::size_t count) { return static_cast<double>(count); };
  const double days = region.common().days + 1.0;
  const double snapshots = real(outputs.days.size());
  const double ages = real(outputs.ages.size());
  const double links = real(region.links.visits.place.size());
  SettingPreflight estimate{.nanoseconds = days * (20 + 0.3 * links),
                            .setup_nanoseconds = 5000 + 40 * links,
                            .bytes = 50 * links};
  for (const PlaceKind<M>& kind : region.kinds) {
    const std::size_t stretches = kind.rates.distinct().size() +
                                  kind.under_response.distinct().size() +
                                  kind.cycle.distinct().size();
    const std::span actions = kind.plan.campaign.actions;
    estimate.setup_nanoseconds +=
        3000 + 5 * days + 150 * real(stretches) + 10 * real(actions.size());
    estimate.bytes +=
        real(sizeof(kind) + stretches * (sizeof(typename M::Rates) + 4) + actions.size_bytes());
  }
  for (const PlacePlan<M>& place : region.places) {
    const PlaceKind<M>& kind = region.kinds[place.kind];
    const Campaign& campaign = kind.plan.campaign;
    const double people = place.plan.population;
    const double compartments = real(kind.plan.compartments().size());
    const double draws = real((M::transitions.size() + 3) * kind.plan.compartments().groups());
    const double actions =
        real(campaign.actions.size()) + 0.2 * days * real(campaign.reactions.size());
    const double classes = real(place.plan.exposure.size());
    const bool is_steady = kind.cycle.distinct().size() == 1;
    estimate.setup_nanoseconds += 500 + 2e7 * classes * (place.plan.cycle.empty() ? 0 : 1);
    if (needs_equilibrium)
      estimate.setup_nanoseconds += classes * (incubates<M> ? 5 : 1) * (is_steady ? 5e3 : 3e5);
    estimate.bytes +=
        500 + 40.0 * (kind.plan.lag + 32) + real(std::span(place.plan.cycle).size_bytes()) +
        (is_steady || !needs_equilibrium
             ? 0
             : 8 * region.cycle_days() + 180 * (classes * compartments + kind.plan.lag));
    estimate.nanoseconds += 4 * snapshots;
    if (kernel == Kernel::deterministic) {
      estimate.nanoseconds += days * (8 * draws + 4000 * ages);
      estimate.bytes += 16 * compartments + 4e4 * ages;
    } else if (kernel == Kernel::binomial) {
      estimate.nanoseconds += (days + actions) * (3 * draws + compartments / 4);
      estimate.bytes += 4 * compartments + 300;
    } else {
      const typename M::Rates rates = M::with_density(kind.rates.on(0), place.level);
      const double busiest = std::ranges::max(M::probabilities(rates, M::inoculation(rates, 0.2)));
      const double unequal = place.plan.exposure_cv > 0 ? 20 * (1 + place.plan.exposure_cv) : 1;
      estimate.nanoseconds += (days * (20 + 3 * people * busiest) + people) * unequal +
                              (actions + snapshots * ages) * people;
      estimate.bytes += 4000 + people * (incubates<M> || actions > 0 || unequal > 1 ? 25 : 2) +
                        (place.plan.cycle.empty() ? 0 : 8e4 * classes);
    }
  }
  return estimate;
}

}  // namespace fadeout

#include "individuals/planning/cost_estimate.hpp"

#include <cmath>

namespace fadeout::individuals {

SettingPreflight estimate_cost(const Scenario& scenario, const Plan& plan) {
  SettingPreflight estimate{.last_change = programme_revision};
  const double days = plan.last_day - plan.first_day;
  for (const PlacePlan& place : plan.places) {
    const Conditions& conditions = place.conditions;
    if (place.smooths_rain) estimate.last_change = rain_memory_revision;
    if (place.pools_rounds) estimate.last_change = pooling_revision;
    // The preflight of a large study comes before its calibration.
    const double eir = scenario.calibrates() && conditions.eir == 0 ? 20 : conditions.eir;
    const auto rounds = static_cast<double>(place.rounds.size());
    const auto species = static_cast<double>(conditions.species.size());
    const Effort effort = conditions.parasite->effort(eir);
    estimate.nanoseconds +=
        days * (200 + 150 * species) +
        conditions.population * (50 + 20 * rounds + days * effort.daily_nanoseconds);
    for (const Round& round : place.rounds) {
      // These guess at a response in every season, and at a reported case in each person's year.
      if (round.trigger) estimate.nanoseconds += 20.0 * conditions.population * days / 90;
      if (round.search() != nullptr)
        estimate.nanoseconds +=
            5.0 * round.search()->tests * conditions.population * days / days_per_year;
    }
    estimate.setup_nanoseconds += effort.setup_nanoseconds + 100 * days * species;
    estimate.bytes += 1e4 + conditions.population * (effort.bytes + (rounds > 0 ? 25 : 0));
  }
  estimate.nanoseconds += days * 10 * static_cast<double>(plan.links.visits.place.size());
  estimate.bytes += estimate.shared_bytes = 2e6;
  return estimate;
}

}  // namespace fadeout::individuals

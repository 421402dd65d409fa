#include "models/imperial/planning/cost_estimate.hpp"

#include <cmath>

namespace fadeout::imperial {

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
    estimate.nanoseconds +=
        days * (200 + 150 * species) +
        conditions.population * (50 + 20 * rounds + days * (0.05 + 0.3 * std::sqrt(eir)));
    estimate.setup_nanoseconds += 1e6 + 100 * days * species;
    estimate.bytes += 1e4 + conditions.population * (rounds > 0 ? 140.0 : 115.0);
  }
  estimate.nanoseconds += days * 10 * static_cast<double>(plan.links.visits.place.size());
  estimate.bytes += 2e6;
  return estimate;
}

}  // namespace fadeout::imperial

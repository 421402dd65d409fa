#include "models/imperial/figures.hpp"

#include <algorithm>
#include <numeric>

#include "models/imperial/start.hpp"

namespace fadeout::imperial {
namespace {

double people_of(const Plan& plan) {
  return std::accumulate(plan.links.residents.begin(), plan.links.residents.end(), 0.0);
}

}  // namespace

PointPreflight estimate_cost(const Scenario& scenario, const Plan& plan) {
  PointPreflight estimate{.last_change = programme_revision};
  const double days = plan.last_day - plan.first_day;
  for (const PlacePlan& place : plan.places) {
    const Conditions& conditions = place.conditions;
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

double starting_prevalence(const Plan& plan) {
  double positive = 0;
  for (const PlacePlan& place : plan.places)
    positive += place.conditions.population * place.start->prevalence;
  return positive / people_of(plan);
}

std::vector<Fact> facts_of(const Plan& plan) {
  const Fact prevalence{"prevalence at the start", starting_prevalence(plan)};
  if (plan.places.size() > 1) {
    return {{"places", static_cast<double>(plan.places.size())},
            {"people", people_of(plan)},
            {"links", static_cast<double>(plan.links.visits.place.size())},
            prevalence};
  }
  const PlacePlan& place = plan.places[0];
  return {{"EIR", place.conditions.eir},
          prevalence,
          {"mosquitoes per person", place.start->mosquitoes},
          {"reproduction rate", reproduction_rate(place)}};
}

}  // namespace fadeout::imperial

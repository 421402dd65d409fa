#include "individuals/planning/facts.hpp"

#include <algorithm>
#include <numeric>

#include "individuals/start.hpp"

namespace fadeout::individuals {
namespace {

double people_of(const Plan& plan) {
  return std::accumulate(plan.links.residents.begin(), plan.links.residents.end(), 0.0);
}

}  // namespace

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
  std::vector<Fact> facts{{"EIR", place.conditions.eir},
                          prevalence,
                          {"mosquitoes per person", place.start->mosquitoes},
                          {"reproduction rate", reproduction_rate(place)}};
  if (place.start->batches > 0) facts.push_back({"batches per person", place.start->batches});
  return facts;
}

}  // namespace fadeout::individuals

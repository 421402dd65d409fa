// What the runs of a place have in common, which is worked out once for a setting.
#pragma once

#include <memory>
#include <vector>

#include "individuals/larvae.hpp"
#include "individuals/plan.hpp"
#include "individuals/tables.hpp"
#include "scenario/scenario.hpp"

namespace fadeout::individuals {

struct SpeciesStart {
  double capacity;
  double infected;  ///< the adults that are incubating or infectious
  double infectious;
  double infection_rate;  ///< F0
  /// The stages at the start and after each later day. They do not depend on people until nets or
  /// spraying change the death rate. In a large region, only the first is kept.
  std::vector<LifeStages> undisturbed;
};

struct Start {
  std::shared_ptr<const HumanTables> tables;
  /// It is null for a place beyond the first few that differ, to save memory.
  std::shared_ptr<const SteadyState> people;
  double prevalence;
  double batches;     ///< of hypnozoites, in one person
  double mosquitoes;  ///< adult females for each person who is present
  std::vector<SpeciesStart> species;
};

/// Returns the equilibrium that a place's people are drawn from.
std::shared_ptr<const SteadyState> starting_people(const PlacePlan& place);

/// Gives every place its Start and its tables of drugs. It reuses what it can of an earlier plan,
/// which may be null.
void add_starts(Plan& plan, const Plan* earlier);

/// Returns about the EIR at which the deterministic model has a prevalence in some ages.
double eir_for(const Conditions& conditions, double prevalence, AgeGroup ages);

/// Returns a place's mosquitoes over the least that keep up transmission in the deterministic
/// model, which is its reproduction rate without seasons, movement or rounds.
double reproduction_rate(const PlacePlan& place);

}  // namespace fadeout::individuals

// Turns the values of a setting into a Plan.
#pragma once

#include "individuals/plan.hpp"
#include "simulation/output_spec.hpp"
#include "simulation/timeline.hpp"

namespace fadeout::individuals {

/// Reads a place's people and parasite into its conditions, with the lags of its entomology.
using ParasiteReader = void (*)(const Inputs& in, Conditions& conditions);

class Planner {
 public:
  /// Throws InputError if an age group is too narrow for the model.
  Planner(const Scenario& scenario, const OutputSpec& outputs, ParasiteReader read_parasite);

  /// Returns the plan without the places' starts. Throws InputError if the values make no sense
  /// together.
  Plan make(Values values);

 private:
  /// A rate on the days of the run, and on those of the cycle that a burn-in repeats.
  struct Course {
    std::vector<double> run;
    std::vector<double> cycle;
  };

  void read_movement(Values values, Plan& plan);
  [[nodiscard]] PlacePlan read_place(const Inputs& in, std::size_t place, const Plan& plan);
  void read_products(const Inputs& in, PlacePlan& plan);
  [[nodiscard]] Resistance read_resistance(const Inputs& drug);
  [[nodiscard]] const Demography& demography();
  [[nodiscard]] Course course_of(const Section& section, const Parameter& key);
  [[nodiscard]] Course rain(const Inputs& in, const Plan& plan);
  [[nodiscard]] Course remembered(Course rain, const Inputs& in, PlacePlan& own) const;
  [[nodiscard]] Daily habitat(const Inputs& in, const Plan& plan, PlacePlan& own);

  const Scenario& scenario_;
  const OutputSpec& outputs_;
  ParasiteReader read_parasite_;
  Timeline timeline_;
  Discount discount_;
  LinkMaker link_maker_;
  Demography demography_;  // the latest, which the next place or setting may share
  Values own_;             // the values as the place that is being read has them
};

}  // namespace fadeout::individuals

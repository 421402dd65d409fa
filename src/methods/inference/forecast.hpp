// A forecast is an ordinary study, whose every run first repeats a past that a filter chose.
#pragma once

#include "scenario/posterior.hpp"
#include "simulation/system.hpp"

namespace fadeout {

/// Returns the key of the first run of a filter, after so many days with observations.
inline StreamKey filter_key(std::uint64_t seed, std::uint64_t filter, std::size_t step) {
  return {.seed = seed, .sample = filter, .branch = step};
}

Course course_of(const DistrictPosterior& district, std::size_t draw, double drift);

/// Returns the course of a setting: its draw's past if it has one, and its drift.
Course course_of(const Scenario& scenario, Values values);

/// Reads the figure of DistrictPosterior::checks, for each run.
std::vector<double> read_checks(Runs& runs, std::size_t count);

/// Makes a model's system follow the posterior that the scenario has adopted. Its preflight refuses
/// a setting whose past differs.
std::unique_ptr<System> forecasting(std::unique_ptr<System> system, const Scenario& scenario);

}  // namespace fadeout

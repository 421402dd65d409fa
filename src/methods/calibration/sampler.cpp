#include "methods/calibration/sampler.hpp"

#include <algorithm>
#include <cmath>

#include "models/registry.hpp"
#include "scenario/limits.hpp"
#include "scenario/places.hpp"

namespace fadeout {
namespace {

Scenario without_programme(Scenario scenario, const Observed& observed) {
  scenario.estimator = {};
  if (observed.is_dated()) return scenario;
  scenario.interventions.clear();
  scenario.days = days_per_year;
  return scenario;
}

double most_simulated(const Scenario& scenario, Values values) {
  // A larger community has the same mean prevalence as one of this size.
  constexpr double large_enough = 20'000;
  return can_be_resized(scenario, values) ? large_enough : unbounded;
}

}  // namespace

Observed observed_by_runs(const Scenario& scenario, Values values) {
  // Counting the positives of an age costs about as much as simulating a day.
  constexpr int days_between_readings = 10;
  return {scenario, values, days_between_readings};
}

CalibrationRuns::CalibrationRuns(const Scenario& scenario, Values values, const StopSource& stop)
    : observed_(observed_by_runs(scenario, values)),
      scenario_(without_programme(scenario, observed_)),
      outputs_(model_of(scenario_), scenario_, observed_.days(), observed_.ages()),
      values_(values.begin(), values.end()),
      people_(std::min(values[scenario.top.first_slot], most_simulated(scenario, values))),
      stop_(stop) {
  outputs_.has_places_by_age = !observed_.ages().empty();
  system_ = model_of(scenario_).make_system(scenario_, outputs_);
  if (observed_.is_dated()) return;
  require(scenario_, Capability::burn_in, scenario_.calibration.where, "a target without `on`");
  double& burn_in = values_[scenario_.burn_in.first_slot];
  burn_in = std::fmax(burn_in, days_per_year);
}

std::vector<double> CalibrationRuns::simulate(const FactorTrial& trial, std::uint64_t run) {
  values_[scenario_.top.first_slot] = is_set(trial.people) ? trial.people : people_;
  if (trial.factors.empty()) {
    // A run starts from the equilibrium, so its earliest survey says most about that.
    const Target& first = observed_.targets()[0];
    values_[scenario_.transmission.first_slot] = 0;
    return {system_->rough_level(values_,
                                 first.prevalence > 0 ? first.prevalence : observed_.wanted()[0],
                                 first.ages.value_or(AgeGroup{0, unbounded}))};
  }
  set_factors(scenario_, trial.factors, values_);
  system_->prepare(values_);
  return observed_.simulate(*system_, outputs_, {scenario_.seed, calibration_sample, run}, 1,
                            stop_.flag());
}

bool can_be_resized(const Scenario& scenario, Values values) {
  return scenario.places.empty() &&
         !(is_set(last_target_day(scenario, values)) && scenario.has_intervention("importation"));
}

double people_in_a_run(const Scenario& scenario, Values values) {
  if (scenario.calibrates_each_place())
    return std::ranges::min(place_populations(scenario, values));
  return std::min(total_population(scenario, values), most_simulated(scenario, values));
}

double days_in_a_run(const Scenario& scenario, Values values) {
  const double day = last_target_day(scenario, values);
  const double burn_in = values[scenario.burn_in.first_slot];
  return is_set(day) ? day + std::fmax(burn_in, 0)
                     : days_per_year + std::fmax(burn_in, days_per_year);
}

}  // namespace fadeout

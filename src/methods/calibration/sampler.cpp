#include "methods/calibration/sampler.hpp"

#include <algorithm>

#include "models/registry.hpp"
#include "scenario/limits.hpp"
#include "scenario/places.hpp"
#include "stats/interval.hpp"

namespace fadeout {
namespace {

/// A larger community has the same mean prevalence as one of this size.
constexpr double large_enough = 20'000;
/// The runs end once they hold this many people of the smallest place, whatever their error.
constexpr double most_people = 3e6;

Scenario cut_down(Scenario scenario, const Observed& observed) {
  scenario.estimator = {};
  if (observed.day) return scenario;
  scenario.interventions.clear();
  scenario.days = days_per_year;
  return scenario;
}

std::vector<int> days_of(const Observed& observed) {
  if (observed.day) return {*observed.day};
  std::vector<int> days;
  for (int day = 5; day <= days_per_year; day += 5) days.push_back(day);
  return days;
}

/// Averages one run's prevalence over its output days, for the whole region or for each place.
class RunMean final : public Recorder {
 public:
  RunMean(const OutputSpec& outputs, bool is_by_place, std::size_t count)
      : means(count), outputs_(outputs), is_by_place_(is_by_place) {}

  void record(const Readings& readings) override {
    const bool by_age = !outputs_.ages.empty();
    const double* value = readings.values + observed_channel(outputs_) * readings.stride;
    const bool is_band_empty = by_age && value[readings.stride] > 0;
    if (!is_by_place_ && !is_band_empty) means[0].add(*value);
  }

  [[nodiscard]] bool wants_places() const override { return is_by_place_; }
  void record_places(std::size_t /*snapshot*/, std::span<const double> prevalence) override {
    for (std::size_t place = 0; place < means.size(); ++place) {
      if (is_set(prevalence[place])) means[place].add(prevalence[place]);
    }
  }

  std::vector<RunningMean> means;  ///< One has no value if nobody was of the ages.

 private:
  const OutputSpec& outputs_;
  bool is_by_place_;
};

/// Visitors and imported cases weigh against the size of a place, so there it must stay.
double most_simulated(const Scenario& scenario, Values values) {
  const bool has_day = is_set(scenario.calibration.given(values, keys::target_day));
  const bool is_closed =
      scenario.places.empty() && (!has_day || !scenario.has_intervention("importation"));
  return is_closed ? large_enough : unbounded;
}

}  // namespace

CalibrationRuns::CalibrationRuns(const Scenario& scenario, Values values, const StopSource& stop)
    : observed_(observed_in({scenario, scenario.calibration, values})),
      scenario_(cut_down(scenario, observed_)),
      outputs_(model_of(scenario_), scenario_, days_of(observed_), observed_.ages),
      values_(values.begin(), values.end()),
      stop_(stop) {
  outputs_.has_places_by_age = !observed_.ages.empty();
  system_ = model_of(scenario_).make_system(scenario_, outputs_);
  if (!observed_.day) {
    require(scenario_, Capability::burn_in, scenario_.calibration.where, "a target without `on`");
    double& burn_in = values_[scenario_.burn_in.first_slot];
    burn_in = std::fmax(burn_in, days_per_year);
  }
  double& population = values_[scenario_.top.first_slot];
  population = std::min(population, most_simulated(scenario, values));
}

std::vector<double> CalibrationRuns::prevalence(std::span<const double> factors,
                                                std::uint64_t run) {
  const bool is_by_place = scenario_.calibrates_each_place();
  const std::size_t slot = scenario_.transmission.first_slot;
  for (std::size_t i = 0; i < factors.size(); ++i)
    values_[is_by_place ? scenario_.places[i].slot_for(slot) : slot] = factors[i];
  system_->prepare(values_);
  OutcomeTable outcomes(outputs_);
  outcomes.reset(1);
  RunMean recorder(outputs_, is_by_place, factors.size());
  system_->run({{scenario_.seed, calibration_sample, run}, 1, outcomes, recorder, stop_.flag()});
  std::vector<double> means;
  means.reserve(factors.size());
  for (const RunningMean& one : recorder.means)
    means.push_back(one.count() > 0 ? one.mean() : unset);
  return means;
}

double people_in_a_run(const Scenario& scenario, Values values) {
  if (scenario.calibrates_each_place())
    return std::ranges::min(place_populations(scenario, values));
  return std::min(total_population(scenario, values), most_simulated(scenario, values));
}

double days_in_a_run(const Scenario& scenario, Values values) {
  const double day = scenario.calibration.given(values, keys::target_day);
  const double burn_in = values[scenario.burn_in.first_slot];
  return is_set(day) ? day + std::fmax(burn_in, 0)
                     : days_per_year + std::fmax(burn_in, days_per_year);
}

std::vector<double> mean_prevalence(const Scenario& scenario, double people,
                                    std::span<const double> factors, std::span<const double> errors,
                                    const PrevalenceOfRun& of_run) {
  // A few runs may agree by chance, so some are run whatever their error seems to be.
  const double strictest = std::ranges::min(errors);
  const double least_runs =
      std::clamp(std::min(0.25 / (strictest * strictest), 1e5) / people, 1.0, 200.0);
  std::vector<RunningMean> over_runs(factors.size());
  // This returns how many more runs are all but sure to be needed. It is 0 only if none is.
  const auto runs_to_come = [&](double runs) {
    if (runs < least_runs) return std::ceil(least_runs) - runs;
    double needed = 0;
    for (std::size_t i = 0; runs > 1 && i < errors.size(); ++i) {
      const RunningMean& own = over_runs[i];
      if (own.count() < 2 || own.variance() / own.count() > errors[i] * errors[i])
        needed = std::fmax(std::fmax(needed, runs + 1), own.variance() / (errors[i] * errors[i]));
    }
    if (needed == 0 || runs * people >= most_people) return 0.0;
    return std::clamp(0.6 * (std::min(needed, most_people / people) - runs), 1.0, runs);
  };
  for (std::uint64_t run = 0;; ++run) {
    const auto to_come = static_cast<std::uint64_t>(runs_to_come(static_cast<double>(run)));
    if (to_come == 0) break;
    for (std::size_t i = 0; const double prevalence : of_run(factors, {run, to_come})) {
      if (is_set(prevalence)) over_runs[i].add(prevalence);
      ++i;
    }
  }

  std::vector<double> means;
  for (const RunningMean& one : over_runs) {
    if (one.count() == 0)
      reject(scenario.calibration.where,
             "nobody is of the ages under [calibrate]; they are in years");
    means.push_back(one.mean());
  }
  return means;
}

}  // namespace fadeout

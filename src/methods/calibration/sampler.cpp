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

}  // namespace

PrevalenceSampler::PrevalenceSampler(const Scenario& scenario, Values values,
                                     const StopSource& stop)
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
  // Visitors and imported cases weigh against the size of a place, so there it must stay.
  double& population = values_[scenario_.top.first_slot];
  if (scenario_.places.empty() && !scenario_.has_intervention("importation"))
    population = std::min(population, large_enough);
}

std::vector<double> PrevalenceSampler::prevalence(std::span<const double> factors,
                                                  std::span<const double> errors) {
  const bool is_by_place = scenario_.calibrates_each_place();
  const std::size_t slot = scenario_.transmission.first_slot;
  for (std::size_t i = 0; i < factors.size(); ++i)
    values_[is_by_place ? scenario_.places[i].slot_for(slot) : slot] = factors[i];
  system_->prepare(values_);

  // A few runs may agree by chance, so some are run whatever their error seems to be.
  const double people = is_by_place ? std::ranges::min(place_populations(scenario_, values_))
                                    : total_population(scenario_, values_);
  const double strictest = std::ranges::min(errors);
  const double least_runs =
      std::clamp(std::min(0.25 / (strictest * strictest), 1e5) / people, 1.0, 200.0);
  std::vector<RunningMean> over_runs(factors.size());
  const auto is_precise = [&](double runs) {
    if (runs < least_runs) return false;
    for (std::size_t i = 0; runs > 1 && i < errors.size(); ++i) {
      if (over_runs[i].count() < 2 ||
          over_runs[i].variance() / over_runs[i].count() > errors[i] * errors[i])
        return runs * people >= most_people;
    }
    return true;
  };
  OutcomeTable outcomes(outputs_);
  outcomes.reset(1);
  for (std::uint64_t run = 0; !is_precise(static_cast<double>(run)); ++run) {
    RunMean recorder(outputs_, is_by_place, factors.size());
    system_->run({{scenario_.seed, calibration_sample, run}, 1, outcomes, recorder, stop_.flag()});
    for (std::size_t i = 0; i < factors.size(); ++i) {
      if (recorder.means[i].count() > 0) over_runs[i].add(recorder.means[i].mean());
    }
  }

  std::vector<double> means;
  for (const RunningMean& one : over_runs) {
    if (one.count() == 0)
      reject(scenario_.calibration.where,
             "nobody is of the ages under [calibrate]; they are in years");
    means.push_back(one.mean());
  }
  return means;
}

}  // namespace fadeout

#include "methods/calibration/predictor.hpp"

#include <algorithm>
#include <cmath>

#include "methods/calibration/observed.hpp"
#include "models/registry.hpp"
#include "scenario/places.hpp"
#include "simulation/deterministic.hpp"
#include "simulation/inputs.hpp"

namespace fadeout {
namespace {

Scenario cut_down(Scenario scenario, Kernel kernel, std::optional<int> day) {
  scenario.kernel = kernel;
  scenario.estimator = {};
  if (!day) {
    scenario.equilibrium = true;
    scenario.interventions.clear();
  }
  // A list of coverages is checked against the rounds of the whole run.
  if (std::ranges::all_of(scenario.interventions,
                          [](const Intervention& one) { return one.lists.empty(); })) {
    scenario.days = std::max(day.value_or(0), 1);
  }
  return scenario;
}

std::vector<int> output_days(std::optional<int> day, int last) {
  return day && *day < last ? std::vector{*day, last} : std::vector{last};
}

/// Averages the runs' prevalence on the first output day.
class FirstDayMean final : public Recorder {
 public:
  explicit FirstDayMean(const OutputSpec& outputs) : outputs_(outputs) {}

  void record(const Readings& readings) override {
    if (readings.snapshot > 0) return;
    const bool by_age = !outputs_.ages.empty();
    const double* values = readings.values + observed_channel(outputs_) * readings.stride;
    for (std::size_t i = 0; i < readings.runs.size(); ++i) {
      sum_ += values[i];
      if (by_age) empty_groups_ += values[readings.stride + i];
    }
  }

  [[nodiscard]] bool wants_places() const override { return true; }
  void record_places(std::size_t snapshot, std::span<const double> prevalence) override {
    if (snapshot == 0) by_place_.assign(prevalence.begin(), prevalence.end());
  }

  /// Returns the prevalence in each place of the last run.
  [[nodiscard]] const std::vector<double>& by_place() const { return by_place_; }

  [[nodiscard]] double of(std::size_t runs) const {
    return sum_ / std::max(static_cast<double>(runs) - empty_groups_, 1.0);
  }

 private:
  const OutputSpec& outputs_;
  double sum_ = 0;
  double empty_groups_ = 0;
  std::vector<double> by_place_;
};

}  // namespace

struct CalibrationPredictor::Reduced {
  Reduced(const Scenario& whole, Kernel kernel, Observed wanted)
      : observed(std::move(wanted)),
        scenario(cut_down(whole, kernel, observed.day)),
        outputs(model_of(scenario), scenario, output_days(observed.day, scenario.days),
                observed.ages),
        system(model_of(scenario).make_system(scenario, outputs)) {}

  [[nodiscard]] FirstDayMean run(Values values, std::size_t replicates,
                                 const StopSource& stop) const {
    system->prepare(values);
    OutcomeTable outcomes(outputs);
    outcomes.reset(replicates);
    FirstDayMean mean(outputs);
    system->run({{scenario.seed, calibration_sample}, replicates, outcomes, mean, stop.flag()});
    return mean;
  }

  [[nodiscard]] EquilibriumFinder& equilibrium() const {
    return dynamic_cast<EquilibriumFinder&>(*system);
  }

  Observed observed;
  Scenario scenario;
  OutputSpec outputs;
  std::unique_ptr<System> system;
};

CalibrationPredictor::CalibrationPredictor(const Scenario& scenario, const StopSource& stop)
    : scenario_(scenario), stop_(stop) {}

CalibrationPredictor::~CalibrationPredictor() = default;

CalibrationPredictor::Reduced& CalibrationPredictor::reduced(Kernel kernel) {
  Observed observed = observed_in({scenario_, scenario_.calibration, values_});
  std::unique_ptr<Reduced>& own = by_kernel_[static_cast<std::size_t>(kernel)];
  if (!own || own->observed != observed)
    own = std::make_unique<Reduced>(scenario_, kernel, std::move(observed));
  own->system->preflight(values_);
  return *own;
}

void CalibrationPredictor::choose(Values values) {
  values_.assign(values.begin(), values.end());
  values_[scenario_.transmission.first_slot] = 0;
  const bool is_of_day = is_set(scenario_.calibration.given(values, keys::target_day));
  if (!is_of_day)
    std::fill_n(&values_[scenario_.initial.first_slot], scenario_.initial.parameters.size(), unset);
  replicates_ = 1;
  has_last_equilibrium_ = false;
  const Inputs target(scenario_, scenario_.calibration, values);
  const bool is_by_place_on_day = is_of_day && scenario_.calibrates_each_place();
  if (is_by_place_on_day && !observed_in(target).ages.empty()) {
    target.fail(keys::target_day,
                "a target for each place can be for a day or for some ages, but not for both");
  }
  try {
    chosen_ = &reduced(Kernel::deterministic);
  } catch (const InputError&) {
    if (scenario_.kernel == Kernel::deterministic) throw;
    // Only a stochastic kernel has personal traits or follow-up, and only `individual` has ages
    // too.
    chosen_ = &reduced(observed_in(target).ages.empty() ? scenario_.kernel : Kernel::individual);
    if (is_by_place_on_day) {
      target.fail(
          keys::target_day,
          "with a target for each place, the scenario must be one that the deterministic kernel "
          "can "
          "run; leave out `on`, or the personal traits, follow-up and reactive interventions");
    }
    constexpr double people_in_all = 400'000;
    const std::vector<double> people = place_populations(scenario_, values);
    const double population = std::accumulate(people.begin(), people.end(), 0.0);
    if (is_of_day)
      replicates_ = static_cast<std::size_t>(std::clamp(people_in_all / population, 4.0, 2000.0));
  }
}

double CalibrationPredictor::prevalence(double factor) {
  stop_.poll();
  values_[scenario_.transmission.first_slot] = factor;
  if (!chosen_->observed.day) return chosen_->equilibrium().equilibrium_prevalence(values_);
  return chosen_->run(values_, replicates_, stop_).of(replicates_);
}

std::vector<double> CalibrationPredictor::prevalence_by_place(std::span<const double> factors,
                                                              std::span<const double> targets,
                                                              double precision) {
  stop_.poll();
  for (std::size_t place = 0; place < factors.size(); ++place) {
    values_[scenario_.places[place].slot_for(scenario_.transmission.first_slot)] = factors[place];
  }
  if (chosen_->observed.day) return chosen_->run(values_, 1, stop_).by_place();
  std::vector<double> found = chosen_->equilibrium().equilibrium_by_place(
      values_, {precision, targets, has_last_equilibrium_});
  has_last_equilibrium_ = true;
  return found;
}

}  // namespace fadeout

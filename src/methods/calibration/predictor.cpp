#include "methods/calibration/predictor.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "models/registry.hpp"
#include "scenario/places.hpp"
#include "scenario/text.hpp"
#include "simulation/deterministic.hpp"
#include "simulation/inputs.hpp"

namespace fadeout {
namespace {

Scenario cut_down(Scenario scenario, Kernel kernel, const Observed& observed) {
  scenario.kernel = kernel;
  scenario.estimator = {};
  if (!observed.is_dated()) {
    scenario.equilibrium = true;
    scenario.interventions.clear();
  }
  // A list of coverages is checked against the rounds of the whole run.
  if (std::ranges::all_of(scenario.interventions,
                          [](const Intervention& one) { return one.lists.empty(); })) {
    scenario.days = observed.is_dated() ? std::max(observed.days().back(), 1) : 1;
  }
  return scenario;
}

std::vector<int> output_days(const Observed& observed, int last) {
  std::vector<int> days = observed.is_dated() ? observed.days() : std::vector<int>();
  if (days.empty() || days.back() < last) days.push_back(last);
  return days;
}

[[noreturn]] void fail_for_day(const Inputs& target, std::string_view why) {
  if (target.has(keys::target_day)) target.fail(keys::target_day, why);
  reject(target.section().where, "{}", replaced(std::string(why), "`on`", "`file`"));
}

}  // namespace

struct CalibrationPredictor::Reduced {
  Reduced(const Scenario& whole, Kernel kernel, Observed wanted)
      : observed(std::move(wanted)),
        scenario(cut_down(whole, kernel, observed)),
        outputs(model_of(scenario), scenario, output_days(observed, scenario.days),
                observed.ages()),
        system(model_of(scenario).make_system(scenario, outputs)) {}

  [[nodiscard]] EquilibriumFinder& equilibrium() const {
    return dynamic_cast<EquilibriumFinder&>(*system);
  }

  Observed observed;  // that of some setting which is read like the chosen one
  Scenario scenario;
  OutputSpec outputs;
  std::unique_ptr<System> system;
};

CalibrationPredictor::CalibrationPredictor(const Scenario& scenario, const StopSource& stop)
    : scenario_(scenario), stop_(stop) {}

CalibrationPredictor::~CalibrationPredictor() = default;

CalibrationPredictor::Reduced& CalibrationPredictor::reduced(Kernel kernel) {
  std::unique_ptr<Reduced>& own = by_kernel_[static_cast<std::size_t>(kernel)];
  if (!own || !own->observed.is_read_like(observed()))
    own = std::make_unique<Reduced>(scenario_, kernel, observed());
  own->system->preflight(values_);
  return *own;
}

void CalibrationPredictor::choose(Values values) {
  values_.assign(values.begin(), values.end());
  values_[scenario_.transmission.first_slot] = 0;
  observed_.emplace(scenario_, values, 1);
  const bool is_of_day = observed().is_dated();
  if (!is_of_day)
    std::fill_n(&values_[scenario_.initial.first_slot], scenario_.initial.parameters.size(), unset);
  replicates_ = 1;
  has_last_equilibrium_ = false;
  const Inputs target(scenario_, scenario_.calibration, values);
  const bool is_by_place_on_day = is_of_day && scenario_.calibrates_each_place();
  if (is_by_place_on_day && !observed().ages().empty()) {
    fail_for_day(target,
                 "a target for each place can be for a day or for some ages, but not for both");
  }
  try {
    chosen_ = &reduced(Kernel::deterministic);
  } catch (const InputError&) {
    if (scenario_.kernel == Kernel::deterministic) throw;
    // Only a stochastic kernel has personal traits or follow-up, and only `individual` has ages
    // too.
    chosen_ = &reduced(observed().ages().empty() ? scenario_.kernel : Kernel::individual);
    if (is_by_place_on_day) {
      fail_for_day(
          target,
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

std::vector<double> CalibrationPredictor::predict() {
  chosen_->system->prepare(values_);
  return observed().simulate(*chosen_->system, chosen_->outputs,
                             {scenario_.seed, calibration_sample}, replicates_, stop_.flag());
}

std::vector<double> CalibrationPredictor::fitted(std::span<const double> factors) {
  set_factors(scenario_, factors, values_);
  return predict();
}

double CalibrationPredictor::prevalence(double factor) {
  stop_.poll();
  values_[scenario_.transmission.first_slot] = factor;
  if (!observed().is_dated()) return chosen_->equilibrium().equilibrium_prevalence(values_);
  return std::fmax(observed().found(predict())[0], 0);
}

std::vector<double> CalibrationPredictor::prevalence_by_place(std::span<const double> factors,
                                                              std::span<const double> targets,
                                                              double precision) {
  stop_.poll();
  set_factors(scenario_, factors, values_);
  if (observed().is_dated()) return observed().found(predict());
  std::vector<double> found = chosen_->equilibrium().equilibrium_by_place(
      values_, {precision, targets, has_last_equilibrium_});
  has_last_equilibrium_ = true;
  return found;
}

}  // namespace fadeout

#include "methods/inference/problem.hpp"

#include "design/design.hpp"
#include "methods/fingerprints.hpp"
#include "methods/inference/filter.hpp"
#include "methods/inference/observation_review.hpp"
#include "methods/inference/past.hpp"
#include "methods/scenario_bytes.hpp"
#include "methods/study_review.hpp"
#include "random/binomial.hpp"
#include "scenario/burden.hpp"
#include "scenario/limits.hpp"

namespace fadeout {
namespace {

/// Returns scores that lie all over the priors, beginning with their medians.
NormalScores trial_scores(std::size_t keys, std::uint64_t trial) {
  NormalScores scores(keys);
  Stream stream({.sample = trial}, Purpose::design);
  for (double& score : scores) score = trial == 0 ? 0 : stream.normal();
  return scores;
}

/// Returns values of a district that the model accepts, and what a run of them costs.
std::pair<std::vector<double>, SettingPreflight> valid_setting(const Priors& priors, System& system,
                                                               std::size_t district) {
  for (std::uint64_t trial = 0; trial < 64; ++trial) {
    std::vector<double> values = priors.values(district, trial_scores(priors.size(), trial));
    try {
      SettingPreflight findings = system.preflight(values);
      return {std::move(values), std::move(findings)};
    } catch (const InputError&) {
      // A prior may reach values that do not go together.
    }
  }
  std::vector<double> medians = priors.values(district, trial_scores(priors.size(), 0));
  return {medians, system.preflight(medians)};
}

void add_quiet_months(std::vector<Observation>& observations, int last_day) {
  std::vector<Observation> series;
  for (const Observation& one : observations) {
    const auto is_alike = [&](const Observation& other) {
      return other.place == one.place && other.classes == one.classes &&
             (other.ages == one.ages || (!other.has_ages() && !one.has_ages()));
    };
    if (!one.is_survey() && std::ranges::none_of(series, is_alike)) series.push_back(one);
  }
  int day = observations.back().evening();
  for (int month = 0; month < most_quiet_months && day + quiet_month_days <= last_day; ++month) {
    for (const Observation& one : series)
      observations.push_back({day, day + quiet_month_days, one.place, one.classes, one.ages});
    day += quiet_month_days;
  }
}

class Poser {
 public:
  explicit Poser(const Scenario& given) : given_(given), problem_{given} {
    // A fit may start from the scenario that an earlier one wrote.
    scenario_.uncertainty = {};
  }

  InferenceProblem pose() && {
    problem_.observations = read_field_data(scenario_.fit.value().sources, scenario_);
    review_counting(scenario_, problem_.observations);
    review_districts();
    for (const std::vector<Observation>& own : problem_.observations)
      problem_.real.push_back(own.size());
    choose_days();
    return std::move(problem_);
  }

 private:
  void review_districts() {
    const Priors priors(scenario_);
    for (std::size_t key = 0; const FittedKey& one : scenario_.fit.value().keys) {
      const Slot& slot = scenario_.slots[one.slot];
      const double given = scenario_.values[one.slot];
      const Distribution& prior = priors[key++];
      if (one.prior.family == Family::choice) continue;
      prior.review(one.prior, slot, is_set(given) ? given : slot.parameter->fallback,
                   scenario_.remarks);
    }
    Observer observer(scenario_, problem_.observations, never_stop_);
    for (std::size_t district = 0; district < problem_.districts(); ++district) {
      try {
        const auto [values, findings] = valid_setting(priors, observer.system(), district);
        std::vector<Observation>& own = problem_.observations[district];
        review_observations(scenario_, values, own);
        note_cost(findings, own.back().evening());
        settings_.push_back(values);
        if (district > 0) continue;
        review_keys(priors, observer.system(), values);
        review_pasts(values, own.back().evening());
      } catch (const InputError& error) {
        if (problem_.name(district).empty()) throw;
        throw InputError(fmt::format("{}\n  in {}", error.what(), problem_.name(district)));
      }
    }
  }

  void note_cost(const SettingPreflight& findings, int last_day) {
    const bool has_lanes = scenario_.kernel == Kernel::binomial && !scenario_.is_region();
    const double burn_in =
        std::fmax(scenario_.burn_in.given(scenario_.values, keys::burn_in_days), 0);
    const double share = (burn_in + last_day + 1) / (burn_in + scenario_.days + 1);
    problem_.nanoseconds = std::max(problem_.nanoseconds, share * findings.nanoseconds);
    problem_.setup_nanoseconds = std::max(problem_.setup_nanoseconds, findings.setup_nanoseconds);
    problem_.bytes = std::max(problem_.bytes, (findings.bytes - findings.shared_bytes) /
                                                  (has_lanes ? 1.0 * max_lanes : 1));
  }

  /// Warns of fitted keys that change nothing.
  void review_keys(const Priors& priors, System& system, const std::vector<double>& values) {
    for (std::size_t key = 0; key < priors.size(); ++key) {
      const std::size_t slot = scenario_.fit.value().keys[key].slot;
      if (scenario_.fit.value().counting.holds(slot) || scenario_.burden.holds(slot)) continue;
      const std::array tried{values[slot], priors.value(key, -1), priors.value(key, 1)};
      review_effect(scenario_, system, slot, tried, {&values, 1}, scenario_.remarks);
    }
  }

  /// Warns if the scenario's other settings would not have the past of the one that is fitted.
  void review_pasts(const std::vector<double>& fitted, int last_day) {
    Scenario study = given_;
    std::vector<UncertainKey>& keys = study.uncertainty.keys;
    keys.erase(keys.begin(),
               keys.begin() + static_cast<std::ptrdiff_t>(study.uncertainty.posterior_keys));
    study.uncertainty = {Sampling::random, 2, keys};
    const Design design(study);
    const Past past = past_of(scenario_, fitted, last_day);
    const std::size_t points = design.points() / design.layout().rows();
    std::vector<double> values;
    for (std::size_t point = 0; point < std::min<std::size_t>(points, 256); ++point) {
      design.fill(point, design.samples() - 1, values);
      for (const FittedKey& key : scenario_.fit.value().keys) values[key.slot] = fitted[key.slot];
      const std::string difference = difference_between(past_of(study, values, last_day), past);
      if (difference.empty()) continue;
      scenario_.remarks.warnings.push_back(fmt::format(
          "{}: the fit takes the first strategy, the grid's first values and no [uncertainty]. A "
          "forecast will refuse the settings whose past differs from that, such as {}: {}",
          scenario_.source, design.label(point, design.samples() - 1), difference));
      return;
    }
  }

  /// Lengthens the runs for the quiet months, unless a list of rounds stands in the way.
  void choose_days() {
    if (!problem_.tells_freedom()) return;
    Scenario longer = scenario_;
    for (const std::vector<Observation>& own : problem_.observations) {
      const int end = own.back().evening() + most_quiet_months * quiet_month_days;
      longer.days = std::max(longer.days, std::min(end, static_cast<int>(max_days)));
    }
    try {
      Observer observer(longer, problem_.observations, never_stop_);
      for (const std::vector<double>& values : settings_) observer.system().preflight(values);
      scenario_.days = longer.days;
    } catch (const InputError&) {
      // The quiet months then end with the scenario's own days.
    }
    for (std::vector<Observation>& own : problem_.observations)
      add_quiet_months(own, scenario_.days);
  }

  const Scenario& given_;
  InferenceProblem problem_;
  Scenario& scenario_ = problem_.scenario;
  std::vector<std::vector<double>> settings_;  // a valid one for each district
  const std::atomic<bool> never_stop_ = false;
};

}  // namespace

Priors::Priors(const Scenario& scenario) : scenario_(scenario), points_(scenario) {
  for (const FittedKey& key : scenario.fit.value().keys)
    laws_.emplace_back(key.prior, scenario.slots[key.slot]);
}

double Priors::value(std::size_t key, double score) const {
  static const Law normal = normal_law(0, 1);
  return laws_[key](std::clamp(static_cast<double>(normal.cdf(score)), 0x1p-53, 1 - 0x1p-53));
}

std::vector<double> Priors::values(std::size_t district, const NormalScores& scores) const {
  const std::size_t point = district * points_.strategies() * points_.grid_size();
  std::vector<double> values = scenario_.values;
  points_.apply(point, values);
  for (std::size_t key = 0; key < size(); ++key)
    values[scenario_.fit.value().keys[key].slot] = value(key, scores[key]);
  points_.switch_off(point, values);
  return values;
}

std::uint64_t InferenceProblem::seed(std::size_t district) const {
  return name(district).empty() ? scenario.seed : mixed(scenario.seed, place_key(name(district)));
}

std::string InferenceProblem::name(std::size_t district) const {
  return scenario.districts.names.empty() ? "" : scenario.districts.names[district];
}

bool InferenceProblem::has_chance() const {
  const std::size_t drift = scenario.fit.value().counting.slot(keys::drift).value();
  return scenario.kernel != Kernel::deterministic || scenario.is_varied(drift) ||
         scenario.values[drift] > 0;
}

bool InferenceProblem::tells_freedom() const {
  return scenario.kernel != Kernel::deterministic && !has_real_people(scenario);
}

InferenceProblem pose_inference(const Scenario& scenario) {
  require_for_fit(scenario);
  const FitRequest& request = scenario.fit.value();
  if (scenario.revision < inference_revision)
    reject(request.where, "a Bayesian fit needs results revision {} or later", inference_revision);
  if (request.chi_square)
    reject(request.where, "objective = \"chi_square\" needs method = \"likelihood\"");
  if (request.samples % 2 != 0)
    reject(request.where, "fit.samples = {}: expected an even number, for two samplers",
           request.samples);
  return Poser(scenario).pose();
}

Scenario with_prior_medians(Scenario scenario) {
  if (!scenario.fit || !scenario.fit->is_bayesian) return scenario;
  for (const FittedKey& key : scenario.fit->keys) {
    double& value = scenario.values[key.slot];
    if (!is_set(value)) value = Distribution(key.prior, scenario.slots[key.slot])(0.5);
  }
  return scenario;
}

void write_inference_problem(ByteWriter& out, const InferenceProblem& problem) {
  write_scenario(out, problem.scenario);
  encode(out, problem.observations);
  encode(out, problem.real);
}

void InferenceJob::write(ByteWriter& out) const {
  write_revision(out, problem_.scenario);
  write_inference_problem(out, problem_);
}

InferenceJob::InferenceJob(ByteReader& in) : problem_{read_scenario(in)} {
  decode(in, problem_.observations);
  decode(in, problem_.real);
}

std::unique_ptr<Worker> InferenceJob::make_worker(const StopSource& stop) const {
  return std::make_unique<FilterWorker>(problem_, stop.flag());
}

}  // namespace fadeout

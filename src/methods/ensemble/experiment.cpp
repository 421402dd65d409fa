#include "methods/ensemble/experiment.hpp"

#include <algorithm>
#include <cmath>

#include "methods/inference/forecast.hpp"
#include "parallel/encoding.hpp"
#include "parallel/records.hpp"
#include "results/design_error.hpp"
#include "scenario/limits.hpp"
#include "scenario/posterior.hpp"
#include "scenario/targets.hpp"

namespace fadeout {
namespace {

constexpr std::uint64_t min_repeats = 16;
constexpr std::uint64_t first_wave_runs = 256;
constexpr std::uint64_t max_kept_values = 100'000'000;
constexpr std::uint64_t max_paired_runs = 250'000'000;
constexpr double max_runs = 1e15;

std::uint64_t replicate_cap(const Scenario& scenario) {
  if (scenario.kernel == Kernel::deterministic) return 1;
  if (!scenario.estimator.splitting) return scenario.replicates;
  return std::max(scenario.replicates / scenario.estimator.particles, min_repeats);
}

bool needs_programme_revision(const Scenario& scenario) {
  return scenario.calibrates() || scenario.is_region() || !scenario.strategies.empty() ||
         scenario.has_costs() || scenario.output.elimination_days ||
         !scenario.estimator.outcome.empty();
}

bool sweeps_an_intervention(const Scenario& scenario) {
  return std::ranges::any_of(scenario.grid, [&](const Axis& axis) {
    return std::ranges::any_of(scenario.interventions, [&](const Intervention& one) {
      return one.holds(scenario.shared_slot(axis.slot));
    });
  });
}

}  // namespace

TallyScales::TallyScales(double population, int days, int steps, std::size_t interventions,
                         double unit_costs, double real_people)
    : denominator(steps > 0 ? population : 1),
      share(1, denominator),
      bins(steps > 0 ? steps * population : 0x1p30),
      probability_(1),
      day_(days),
      people_(population),
      events_(population * days),
      visits_(population * (days + 1) * static_cast<double>(interventions + 1)),
      cost_(population * (days + 1) * (unit_costs > 0 ? 2 * unit_costs : 1)),
      real_events_(real_people * (days + 1)),
      real_years_(real_people * (days + 1) * 128),
      real_cost_(real_people * (days + 1) * (unit_costs > 0 ? 2 * unit_costs : 1)) {}

FixedPointScale TallyScales::of(const Quantity& quantity) const {
  switch (quantity.scale) {
    case Scale::probability: return probability_;
    case Scale::day: return day_;
    case Scale::people: return people_;
    case Scale::events: return events_;
    case Scale::visits: return visits_;
    case Scale::cost: return cost_;
    case Scale::amount: return FixedPointScale(quantity.greatest);
    case Scale::real_events: return real_events_;
    case Scale::real_years: return real_years_;
    case Scale::real_cost: return real_cost_;
    case Scale::gain: throw std::logic_error("a gain is not tallied");
    case Scale::share:
    case Scale::daily_chance:
    case Scale::incidence: break;
  }
  return share;
}

Experiment::Experiment(Scenario source)
    : scenario(std::move(source)),
      model(model_of(scenario)),
      outputs(model, scenario),
      design(scenario),
      fingerprints(scenario) {
  const std::uint64_t cap = replicate_cap(scenario);
  std::uint64_t next =
      is_splitting() ? min_repeats : std::max<std::uint64_t>(first_wave_runs / design.samples(), 4);
  for (; is_sequential() && next < cap; next += (2 * next + 4) / 5) waves_.push_back(next);
  waves_.push_back(cap);

  choose_paired_outcomes();
  if (!scenario.is_stored) check_limits();
  choose_precise_outcomes();
  if (scenario.calibration.table.exists()) fit_size_ = 1 + most_targets(scenario);
  shares_past_ = can(scenario, Capability::shared_past) &&
                 (scenario.strategies.size() > 1 || sweeps_an_intervention(scenario));
  for (std::size_t key = 0; key < design.draws().size(); ++key) {
    highest_draws_[scenario.uncertainty.keys[key].slot] = std::ranges::max(design.draws()[key]);
  }
  for (std::size_t key = 0; const auto slot : scenario.uncertainty.fitted_slots) {
    for (const DistrictPosterior& district : scenario.uncertainty.posterior->districts) {
      if (!slot) continue;
      double& most = highest_draws_.try_emplace(*slot, -unbounded).first->second;
      most = std::max(most, std::ranges::max(district.values[key]));
    }
    ++key;
  }
  take_fingerprints();
}

std::unique_ptr<System> Experiment::make_system() const {
  std::unique_ptr<System> system = model.make_system(scenario, outputs);
  return scenario.uncertainty.posterior ? forecasting(std::move(system), scenario)
                                        : std::move(system);
}

void Experiment::take_fingerprints() {
  const Output& output = scenario.output;
  Bytes bytes;
  ByteWriter out(bytes);
  for (std::size_t i = 0; i < outputs.outcomes.size(); ++i) {
    out.put_text(outputs.outcomes[i]->name);
    out.put(outputs.is_kept_by_run(i));
  }
  for (const SeriesChannels& one : outputs.series)
    out.put_text(one.is_stored ? one.quantity->name : "");
  encode(out, outputs.days);
  encode(out, outputs.ages);
  encode(out, output.quantiles);
  encode(out, is_sequential() ? precise_outcomes_ : std::vector<std::size_t>{});
  out.put(std::array<std::size_t, 5>{
      output.trajectories, static_cast<std::size_t>(output.days_for_elimination()),
      is_splitting() ? scenario.estimator.particles : 0,
      keeps_replicates() ? 2U : (sends_runs() ? 1U : 0U),
      design.draws().empty() ? 0 : 1 + static_cast<std::size_t>(scenario.uncertainty.sampling)});
  // The indices follow the order of the uncertain keys.
  for (const UncertainKey& key : scenario.uncertainty.keys)
    out.put_text(scenario.slots[key.slot].key);
  for (const KeyGroup& group : scenario.uncertainty.groups) {
    for (const std::size_t slot : group.slots) out.put_text(group.name + scenario.slots[slot].key);
  }
  if (scenario.has_burden()) {
    out.put(std::array{scenario.burden.first_day, scenario.burden.last_day});
    encode(out, outputs.ledger.items);
    out.put(outputs.gains.size());
  }
  of_outputs_ = checksum(bytes, 0);

  draw_sums_.assign(design.samples() + 1, 0);
  for (std::size_t sample = 0; sample < design.samples(); ++sample) {
    std::uint64_t own = 0;
    for (std::size_t key = 0; key < design.draws().size(); ++key)
      own +=
          fingerprints.of_value(scenario.uncertainty.keys[key].slot, design.draws()[key][sample]);
    draw_sums_[sample + 1] = draw_sums_[sample] + mixed(sample, own);
  }
}

std::uint64_t Experiment::seed(std::size_t point) const {
  if (!scenario.has_district_streams()) return scenario.seed;
  return mixed(scenario.seed, place_key(scenario.districts.names[design.layout().row_of(point)]));
}

void Experiment::find_reference(std::size_t point, std::size_t sample, Values own,
                                std::vector<double>& reference,
                                std::optional<std::size_t> changed) const {
  const Points& points = design.layout();
  if (points.strategy_of(point) == 0) return reference.assign(own.begin(), own.end());
  design.fill(points.under(0, point), sample, reference);
  if (changed) reference[*changed] = own[*changed];
  for (const auto& [slot, value] : scenario.strategies[0].values) reference[slot] = value;
  // A strategy may have a target of its own.
  for (std::size_t slot = 0; slot < own.size(); ++slot) {
    if (scenario.calibration.holds(scenario.shared_slot(slot))) reference[slot] = own[slot];
  }
}

std::uint64_t Experiment::fingerprint_of_point(std::size_t point) const {
  std::vector<double> own;
  design.fill(point, 0, own);
  const TallyScales tally_scales = scales(point);
  std::uint64_t sum = checksum(std::as_bytes(std::span(&tally_scales, 1)), of_outputs_);
  sum = mixed(mixed(sum, is_stochastic() ? seed(point) : 0), fingerprints.of_setting(own));
  if (!scenario.calibrates()) return sum;
  std::vector<double> reference;
  find_reference(point, 0, own, reference);
  // What is left out of one sample's calibration may matter to another's, if its day can differ.
  const bool has_day = is_set(last_target_day(scenario, reference));
  return mixed(sum, has_day && design.samples() > 1 ? fingerprints.of_setting(reference)
                                                    : fingerprints.of_calibration(reference));
}

void Experiment::choose_precise_outcomes() {
  const std::string& wanted = scenario.estimator.outcome;
  const bool takes_all =
      scenario.has_intervention("importation") || scenario.output.elimination_days;
  std::vector<std::string> names;
  for (std::size_t i = 0; i < (is_splitting() ? 1 : outputs.outcomes.size()); ++i) {
    if (outputs.outcomes[i]->scale != Scale::probability) continue;
    const std::string& name = names.emplace_back(outputs.outcomes[i]->name);
    if (wanted.empty() ? i == 0 || takes_all : name == wanted) precise_outcomes_.push_back(i);
  }
  if (precise_outcomes_.empty()) {
    reject({scenario.source}, "estimator.outcome = \"{}\": {}{}", wanted,
           is_splitting() ? "with splitting, " : "", suggest(wanted, names));
  }
}

void Experiment::choose_paired_outcomes() {
  if (!compares_strategies()) return;
  if (design.samples() == 1) paired_outcomes_.push_back(outputs.averted_outcome());
  for (std::size_t total = outputs.first_total(); total < outputs.outcomes.size(); ++total)
    paired_outcomes_.push_back(total);
}

void Experiment::check_limits() const {
  require_for_output(scenario);
  const Where where{scenario.source};
  if (scenario.revision < model.since)
    reject(where, "the {} model needs results revision {} or later", model.schema.model,
           model.since);
  if (scenario.revision < programme_revision && needs_programme_revision(scenario)) {
    reject(
        where,
        "places, calibration, strategies, costs and elimination need results revision {} or later",
        programme_revision);
  }
  if (scenario.revision < inference_revision && scenario.uncertainty.posterior)
    reject(where, "a forecast needs results revision {} or later", inference_revision);
  if (scenario.revision < burden_revision &&
      (scenario.has_burden() || !scenario.uncertainty.groups.empty()))
    reject(where, "[burden] and groups of keys need results revision {} or later", burden_revision);
  if (compares_strategies() &&
      design.layout().grid_size() *
              std::max(design.samples(), paired_outcomes_.size() * max_runs_per_point()) >
          max_paired_runs) {
    reject(where,
           "the first strategy's runs over the whole grid are held for pairing, and the limit is "
           "{}; use a smaller grid or fewer runs",
           max_paired_runs);
  }
  if (max_runs_per_point() > max_values ||
      static_cast<double>(max_runs_per_point()) * static_cast<double>(design.points()) > max_runs) {
    reject(where, "{} points of {} runs each; the limits are {} runs per point and {:g} in all",
           design.points(), max_runs_per_point(), max_values, max_runs);
  }
  const std::size_t places = tallies_runs() ? scenario.places.size() : 0;
  if (places * outputs.days.size() > max_kept_values) {
    reject(where,
           "{} places on {} output days are more than the limit, {} values per point; raise "
           "output.every",
           places, outputs.days.size(), max_kept_values);
  }
  if (sends_place_rates() && scenario.places.size() * design.samples() > max_kept_values) {
    reject(where,
           "{} places are calibrated in each of {} samples, and the limit is {} in all; draw fewer "
           "samples",
           scenario.places.size(), design.samples(), max_kept_values);
  }
  if (kept() * outputs.days.size() > max_kept_values) {
    reject(where, "output.trajectories = {} on {} output days; the limit is {} values per point",
           kept(), outputs.days.size(), max_kept_values);
  }
}

std::uint64_t Experiment::kept() const {
  if (is_splitting()) return 0;
  return std::min<std::uint64_t>(scenario.output.trajectories, design.samples() * waves_[0]);
}

bool Experiment::holds_every_run() const {
  return !is_sequential() && runs_in_replicate() <= 1 && max_runs_per_point() <= few_runs;
}

double Experiment::highest(std::size_t point, std::size_t slot) const {
  const auto drawn = highest_draws_.find(slot);
  return drawn != highest_draws_.end() ? drawn->second : design.layout().value(point, slot);
}

double Experiment::highest(std::size_t point, std::size_t slot, const Place& place) const {
  const double own = highest(point, place.slot_for(slot));
  return is_set(own) ? own : highest(point, slot);
}

double Experiment::population(std::size_t point) const {
  double people = scenario.places.empty() ? highest(point, scenario.top.first_slot) : 0;
  for (const Place& place : scenario.places)
    people += highest(point, scenario.top.first_slot, place);
  return people;
}

TallyScales Experiment::scales(std::size_t point) const {
  const auto is_population = [&](const auto& drawn) {
    return scenario.slots[drawn.first].parameter == &keys::population;
  };
  const bool counted = is_stochastic() && std::ranges::none_of(highest_draws_, is_population);
  double unit_costs = 0;
  double tests = 0;  // Near each case of a day, so many more may be tested.
  for (std::size_t slot = 0; slot < scenario.shared_slots; ++slot) {
    const Parameter* key = scenario.slots[slot].parameter;
    if (!is_cost(key) && key != &keys::tests_per_case) continue;
    double most =
        std::fmax(std::fmax(highest(point, slot), scenario.slots[slot].highest_in_table), 0);
    for (const std::size_t own : scenario.slots[slot].replaced_by)
      most = std::fmax(highest(point, own), most);
    (is_cost(key) ? unit_costs : tests) += most;
  }
  return {population(point),
          scenario.days,
          counted ? model.prevalence_steps : 0,
          scenario.interventions.size() + static_cast<std::size_t>(tests),
          unit_costs * (1 + tests),
          scenario.has_burden() ? most_real_people(point) : 1};
}

double Experiment::most_real_people(std::size_t point) const {
  const SiteTable& table = scenario.burden.table;
  if (table.exists())
    return std::ranges::max(
        table.sites()[table.split() == Split::none ? 0 : design.layout().row_of(point)][1]);
  const double given = highest(point, scenario.burden.slot(keys::real_people).value());
  return is_set(given) ? given : population(point);
}

Figure Experiment::figure_of(const Response& response, std::uint64_t replicates) const {
  if (design.samples() > 1)
    return {mean_over_samples(response.mean, cluster(), stratified_error()), range_of(response)};
  const double mean = response.mean[0];
  const double half = !is_stochastic() ? 0
                      : replicates > 1 ? student_975(static_cast<double>(replicates - 1)) *
                                             std::sqrt(response.noise[0])
                                       : unset;
  return {{mean, mean - half, mean + half}};
}

const std::optional<StratifiedError>& Experiment::stratified_error() const {
  std::call_once(has_error_, [this] {
    // Revision 1 has the interval for independent samples.
    if (scenario.revision >= (has_stratified_error() ? 2 : 1))
      error_ = fadeout::stratified_error(scenario);
  });
  return error_;
}

bool Experiment::has_stratified_error() const {
  return is_stratified(scenario.uncertainty) && is_stochastic() && !is_splitting();
}

int Experiment::last_change() const {
  if (scenario.uncertainty.posterior || (is_splitting() && tallies_runs()))
    return inference_revision;
  if (!scenario.uncertainty.groups.empty()) return burden_revision;
  if (calibrates_by_simulation(scenario)) return regression_revision;
  if (!scenario.districts.names.empty() && !scenario.districts.are_trials && is_stochastic())
    return district_streams_revision;
  if (design.layout().overrules_a_place()) return switching_off_revision;
  if (scenario.has_movement() && is_stochastic() && !is_splitting())
    return region_elimination_revision;
  return has_stratified_error() ? 2 : 1;
}

}  // namespace fadeout

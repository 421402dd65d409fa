#include "methods/inference/findings.hpp"

#include <bit>
#include <numeric>

#include "methods/fingerprints.hpp"
#include "methods/inference/forecast.hpp"
#include "methods/inference/observation_review.hpp"
#include "methods/inference/past.hpp"
#include "random/stable_math.hpp"

namespace fadeout {
namespace {

/// The values of one figure in all draws.
class DrawnValues {
 public:
  explicit DrawnValues(std::vector<double> values) : sorted_(std::move(values)) {
    std::ranges::sort(sorted_);
    const auto count = static_cast<double>(sorted_.size());
    mean = std::accumulate(sorted_.begin(), sorted_.end(), 0.0) / count;
    for (const double value : sorted_) variance += (value - mean) * (value - mean) / (count - 1);
  }

  double mean = 0;
  double variance = 0;

  [[nodiscard]] double quantile(double share) const {
    const double at = share * static_cast<double>(sorted_.size() - 1);
    const auto below = static_cast<std::size_t>(at);
    return std::lerp(sorted_[below], sorted_[std::min(below + 1, sorted_.size() - 1)],
                     at - static_cast<double>(below));
  }

  /// Returns the least value that has at least this share of all at or below it.
  [[nodiscard]] double value_at(double share) const {
    return sorted_[static_cast<std::size_t>(
        std::lround(share * static_cast<double>(sorted_.size() - 1)))];
  }

 private:
  std::vector<double> sorted_;
};

template <class T, class Figure>
DrawnValues drawn_values(std::span<const T> all, const Figure& figure, std::size_t first = 0,
                         std::size_t step = 1) {
  std::vector<double> values;
  for (std::size_t i = first; i < all.size(); i += step) values.push_back(figure(all[i]));
  return DrawnValues(std::move(values));
}

constexpr std::string_view more_effort =
    "raise fit.samples or fit.particles, fit fewer keys, or narrow their priors";

}  // namespace

std::vector<Cell> observation_cells(const Scenario& scenario, std::size_t district,
                                    const Observation& observation) {
  const Observation& one = observation;
  const std::vector<std::string>& districts = scenario.districts.names;
  return {districts.empty() ? "" : districts[district],
          one.place == Observation::everywhere
              ? ""
              : scenario.places[static_cast<std::size_t>(one.place)].name,
          one.is_survey() ? "survey" : name_of(one.classes) + " cases",
          one.ages.from,
          one.ages.to,
          one.is_survey() ? unset : one.after + 1.0,
          1.0 * one.day,
          scenario.start_date ? iso_text(scenario.start_date->date_of(one.day)) : "",
          one.examined,
          one.is_survey() ? one.found / one.examined : one.found};
}

PosteriorFindings::PosteriorFindings(const Scenario& scenario, const InferenceProblem& problem)
    : problem_(problem), priors_(problem.scenario), fitted_(scenario) {
  fitted_.scenario.remarks = problem.scenario.remarks;
  const FitRequest& request = scenario.fit.value();
  for (std::size_t key = 0; key < priors_.size(); ++key) {
    const std::string& name =
        posterior_.keys.emplace_back(scenario.slots[request.keys[key].slot].key);
    constexpr int quantiles = 200;
    for (int i = 0; i < quantiles; ++i)
      fitted_.priors.rows.push_back({name, priors_[key]((i + 0.5) / quantiles)});
  }
  for (std::size_t slot = request.counting.first_slot; request.counting.holds(slot); ++slot) {
    if (is_set(scenario.values[slot]) && !scenario.is_varied(slot))
      posterior_.fixed[scenario.slots[slot].key] = scenario.values[slot];
  }
}

void PosteriorFindings::remark(const std::string& subject, std::size_t district, Remark remark) {
  const std::string name = problem_.name(district);
  if (!name.empty()) remark.text = fmt::format("{}: {}", name, remark.text);
  if (const auto [first, is_new] = remarks_.emplace(subject, remark); !is_new)
    ++first->second.others;
}

void PosteriorFindings::add(const DistrictSampling& district, std::span<const Candidate> draws,
                            std::span<const FilterTrace> traces) {
  const std::size_t number = district.number;
  add_draws(number, draws, traces);
  for (std::size_t key = 0; key < priors_.size(); ++key) add_estimate(number, key, draws);
  add_predictions(number, traces);
  add_transmission(number, draws);
  const std::array evidences{district.samplers[0].log_evidence(),
                             district.samplers[1].log_evidence()};
  Weights both;
  both.assign(evidences);
  const double difference = std::abs(evidences[0] - evidences[1]);
  review_sampling(district, difference);
  fitted_.fits.rows.push_back({problem_.name(number), 1.0 * posterior_.districts.back().days.back(),
                               add_quiet_months(number, traces), both.log_mean(), difference,
                               count_cell(district.runs), district.variance, district.acceptance(),
                               district.filters, district.days_simulated});
}

void PosteriorFindings::add_draws(std::size_t district, std::span<const Candidate> draws,
                                  std::span<const FilterTrace> traces) {
  DistrictPosterior& own = posterior_.districts.emplace_back(
      DistrictPosterior{.name = problem_.name(district), .seed = problem_.seed(district)});
  for (const Observation& one : problem_.data(district)) {
    if (own.days.empty() || own.days.back() < one.evening()) own.days.push_back(one.evening());
  }
  own.past = past_of(problem_.scenario, priors_.values(district, draws[0].scores), own.days.back());
  own.values.resize(priors_.size());
  std::uint64_t sum = own.seed;
  for (const int day : own.days) sum = mixed(sum, static_cast<std::uint64_t>(day));
  for (const auto& [key, value] : posterior_.fixed)
    sum = mixed(sum, fingerprint_of(key + number_text(value)));
  for (std::size_t draw = 0; draw < draws.size(); ++draw) {
    for (std::size_t key = 0; key < priors_.size(); ++key) {
      const double value =
          own.values[key].emplace_back(priors_.value(key, draws[draw].scores[key]));
      sum = mixed(sum, std::bit_cast<std::uint64_t>(value));
    }
    sum = mixed(sum, own.filters.emplace_back(draws[draw].filter));
    for (const std::uint32_t position : own.lineages.emplace_back(traces[draw].lineage))
      sum = mixed(sum, position);
    own.checks.push_back(traces[draw].check);
  }
  own.id = sum >> 12;
}

void PosteriorFindings::add_estimate(std::size_t district, std::size_t key,
                                     std::span<const Candidate> draws) {
  const std::string& name = posterior_.keys[key];
  const auto score = [key](const Candidate& one) { return one.scores[key]; };
  const DrawnValues all = drawn_values(draws, score);
  const std::array halves{drawn_values(draws, score, 0, 2), drawn_values(draws, score, 1, 2)};
  const double gap = std::abs(halves[0].mean - halves[1].mean) /
                     std::sqrt((halves[0].variance + halves[1].variance) / 2 + 1e-300);
  const DrawnValues values(posterior_.districts.back().values[key]);
  fitted_.estimates.rows.push_back({problem_.name(district), name, values.quantile(0.5),
                                    values.mean, std::sqrt(values.variance), values.quantile(0.025),
                                    values.quantile(0.975), priors_[key](0.025),
                                    priors_[key](0.975), std::sqrt(1 + gap * gap / 2)});

  // This is the standard error of the gap, if all draws were independent.
  const double error = 2 / std::sqrt(static_cast<double>(draws.size()));
  if (gap > std::max(5 * error, 0.3)) {
    remark("converged", district,
           {fmt::format("the fit has not converged: its two samplers differ in {} by {:.2g} "
                        "standard deviations; {}",
                        name, gap, more_effort),
            true});
  } else if (std::abs(all.quantile(0.5)) > normal_quantile(0.99)) {
    remark("edge " + name, district,
           {fmt::format("the data put {} at about {}, at the very edge of its prior, which may be "
                        "holding it back; check the prior, or widen it",
                        name, rounded_text(values.quantile(0.5), 3)),
            true});
  } else if (all.variance > 0.8 && std::abs(all.mean) < 0.25 + error) {
    remark(
        "uninformed " + name, district,
        {fmt::format("The data say little about {}: its posterior is much like its prior.", name),
         false});
  }
}

void PosteriorFindings::add_predictions(std::size_t district, std::span<const FilterTrace> traces) {
  constexpr std::size_t each = FilterTrace::draws_per_observation;
  const std::span<const Observation> data = problem_.data(district);
  const bool has_chance = problem_.has_chance();
  double outside = 0;
  std::vector<std::string> unexplained;
  for (std::size_t i = 0; i < data.size(); ++i) {
    const Observation& one = data[i];
    std::vector<double> all;
    for (const FilterTrace& trace : traces)
      std::ranges::copy(std::span(trace.drawn).subspan(i * each, each), std::back_inserter(all));
    const DrawnValues drawn(std::move(all));
    const double unit = one.is_survey() ? one.examined : 1;
    const auto mean_of = [&](auto member) {
      return drawn_values(traces, [&](const FilterTrace& own) { return (own.*member)[i]; }).mean;
    };
    std::vector<Cell>& row =
        fitted_.observations.rows.emplace_back(observation_cells(problem_.scenario, district, one));
    row.insert(row.end(), {mean_of(&FilterTrace::expected), drawn.value_at(0.025) / unit,
                           drawn.value_at(0.975) / unit,
                           has_chance ? mean_of(&FilterTrace::effective_shares) : unset});
    outside += one.found < drawn.value_at(0.025) || one.found > drawn.value_at(0.975) ? 1 : 0;
    // It must also be far out by the spread, since few draws do not reach far into a tail.
    const bool is_beyond = one.found < drawn.value_at(0.0005) || one.found > drawn.value_at(0.9995);
    if (is_beyond && std::abs(one.found - drawn.mean) > 3.5 * std::sqrt(drawn.variance) + 2)
      unexplained.push_back(observation_text(one));
  }
  constexpr std::string_view advice =
      "allow for more variation under [fit], with `overdispersion`, `survey_overdispersion` or "
      "`drift`";
  if (!unexplained.empty()) {
    remark("unexplained", district,
           {fmt::format("hardly any run explains {}; check that, and if it is right, {}",
                        listed(unexplained), advice),
            true});
  }
  const auto count = static_cast<double>(data.size());
  if (outside > 0.05 * count + 4 * std::sqrt(0.05 * count)) {
    remark(
        "outside", district,
        {fmt::format("{} of the {} observations lie outside their 95% ranges, so the posterior is "
                     "too narrow; {}",
                     outside, count, advice),
         true});
  }
}

double PosteriorFindings::add_quiet_months(std::size_t district,
                                           std::span<const FilterTrace> traces) {
  if (!problem_.tells_freedom()) return unset;
  const std::size_t first_row = fitted_.quiet_months.rows.size();
  std::vector<double> logs(traces.size());
  std::vector<double> chances(traces.size());
  for (std::size_t month = 0;; ++month) {
    for (std::size_t i = 0; const FilterTrace& trace : traces) {
      const bool is_quiet = month < trace.quiet_logs.size();
      logs[i] = is_quiet ? trace.quiet_logs[month] : -unbounded;
      chances[i++] = is_quiet ? trace.free_chances[month] : 0;
    }
    Weights weights;
    weights.assign(logs);
    // Where quiet months would be a surprise, too few runs have them to say what they would mean.
    constexpr double fewest_draws = 16;
    if (weights.log_mean() < stable::log(1e-4) || weights.effective_size() < fewest_draws) break;
    fitted_.quiet_months.rows.push_back(
        {problem_.name(district), count_cell(month),
         static_cast<double>(month) * quiet_month_days + posterior_.districts.back().days.back(),
         weights.mean_of(chances), stable::exp(weights.log_mean())});
  }
  return fitted_.quiet_months.number(first_row, "free_probability");
}

void PosteriorFindings::add_transmission(std::size_t district, std::span<const Candidate> draws) {
  const DistrictPosterior& own = posterior_.districts.back();
  std::vector<Course> courses;
  std::vector<Helm> helms;
  courses.reserve(draws.size());
  for (const Candidate& draw : draws) {
    const double drift =
        counting_of(problem_.scenario, priors_.values(district, draw.scores)).drift;
    helms.emplace_back(&courses.emplace_back(course_of(own, courses.size(), drift)), StreamKey{}, 1,
                       own.days.back());
  }
  for (int day = 0; day < own.days.back() && std::ranges::any_of(helms, &Helm::drifts);
       day += drift_days) {
    const DrawnValues factors =
        drawn_values<Helm>(helms, [day](const Helm& helm) { return helm.factor_on(day); });
    fitted_.transmission.rows.push_back({own.name, 1.0 * day, factors.quantile(0.5),
                                         factors.quantile(0.025), factors.quantile(0.975)});
  }
}

void PosteriorFindings::review_sampling(const DistrictSampling& district,
                                        double evidence_difference) {
  const auto warn = [&](const char* subject, const std::string& text) {
    remark(subject, district.number, {text, true});
  };
  const auto sets = static_cast<double>(district.samplers[0].sets().size());
  if (district.acceptance() < 0.05) {
    warn("acceptance", fmt::format("the fit may not have converged: only {:.1f}% of its last "
                                   "proposals were accepted; {}",
                                   100 * district.acceptance(), more_effort));
  } else if (evidence_difference > 1 + 8 * std::sqrt(district.samplers[0].stages() / sets)) {
    warn("evidence", fmt::format("the fit has not converged: its two samplers differ in the log "
                                 "evidence by {:.2g}; {}",
                                 evidence_difference, more_effort));
  }
  if (district.variance > 4) {
    warn("variance",
         fmt::format("filters of {} runs are too noisy, with a variance of {:.2g} where 1 is best; "
                     "raise fit.particles, or allow for overdispersion or drift",
                     district.runs, district.variance));
  }
  if (district.invalid_share > 0.02) {
    warn("invalid",
         fmt::format(
             "{:.0f}% of the prior has values that the model refuses, such as a daily chance "
             "above 1; they count as impossible, which lowers the evidence. Narrow the "
             "priors",
             100 * district.invalid_share));
  }
}

void PosteriorFindings::make_forecast() {
  Scenario& scenario = fitted_.scenario;
  for (std::size_t key = 0; const FittedKey& one : scenario.fit.value().keys) {
    const double median = fitted_.estimates.number(key++, "value");
    double& value = scenario.values[one.slot];
    if (problem_.districts() == 1 || !is_set(value))
      value = scenario.slots[one.slot].parameter->is_whole() ? std::round(median) : median;
    // The forecast takes it from the posterior, even if the fit's prior came from --set.
    scenario.slots[one.slot].where = {scenario.source};
    for (Strategy& strategy : scenario.strategies) {
      if (strategy.values.erase(one.slot) == 0) continue;
      remark("strategy " + strategy.name, 0,
             {fmt::format("strategy '{}' gave {} a value, which the fitted scenario leaves out, "
                          "since that key comes from the posterior",
                          strategy.name, scenario.slots[one.slot].key),
              true});
    }
    if (scenario.solve && scenario.solve->slot == one.slot) scenario.solve.reset();
  }
  scenario.fit.reset();
  std::vector<UncertainKey> others = std::move(scenario.uncertainty.keys);
  others.erase(others.begin(),
               others.begin() + static_cast<std::ptrdiff_t>(scenario.uncertainty.posterior_keys));
  scenario.uncertainty = {.sampling = Sampling::posterior, .keys = std::move(others)};
  scenario.estimator.splitting = false;
  scenario.output.covert = false;
  // The replicates were meant for one setting, and are now shared out among the draws.
  constexpr std::uint64_t fewest_replicates = 4;
  const std::size_t draws = posterior_.draws();
  scenario.replicates = std::max((scenario.replicates + draws - 1) / draws, fewest_replicates);
  adopt_posterior(scenario, posterior_);
}

FittedPosterior PosteriorFindings::finish() && {
  make_forecast();
  for (const auto& [subject, one] : remarks_) {
    std::string text = one.text;
    if (one.others > 0 && problem_.districts() > 1)
      text += fmt::format(" (and {} more like this)", one.others);
    (one.is_warning ? fitted_.scenario.remarks.warnings : fitted_.notes).push_back(text);
  }
  return std::move(fitted_);
}

}  // namespace fadeout

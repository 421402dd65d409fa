#include "methods/fit/likelihood.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "random/stable_math.hpp"

namespace fadeout {
namespace {

/// No prediction counts as less than this, so that one stray observation cannot rule out all
/// values.
constexpr double least = 1e-9;

double examined_in(const Survey& survey) {
  return is_set(survey.examined) ? survey.examined : nominal_examined;
}

/// Returns the Poisson deviance. A survey adds it once for the positive people and once for the
/// negative.
double poisson_deviance(double observed, double expected) {
  expected = std::max(expected, least);
  return 2 *
         ((observed > 0 ? observed * stable::log(observed / expected) : 0) - observed + expected);
}

/// Returns the sum of ln(1 + a i) for i from 0 to `count` - 1. Beyond the first terms it uses the
/// formula of Euler and Maclaurin.
double log_rising_product(double a, double count) {
  const double first = std::min(count, 32.0);
  double sum = 0;
  for (int i = 1; i < first; ++i) sum += stable::log1p(a * i);
  const auto partial_sum = [a](double x) {
    return (1 / a + x - 0.5) * stable::log1p(a * x) - x + a / (12 * (1 + a * x));
  };
  return count > first ? sum + partial_sum(count) - partial_sum(first) : sum;
}

Scenario predicting_scenario(const FitProblem& problem) {
  Scenario scenario = problem.scenario;
  scenario.kernel = problem.kernel;
  scenario.replicates = problem.replicates;
  return scenario;
}

}  // namespace

double count_deviance(double observed, double expected, double overdispersion) {
  if (overdispersion < 1e-12) return poisson_deviance(observed, expected);
  expected = std::max(expected, least);
  return poisson_deviance(observed, expected) +
         2 * ((observed + 1 / overdispersion) * stable::log1p(overdispersion * expected) -
              expected - log_rising_product(overdispersion, observed));
}

double KeyScale::value(double unit) const {
  const double x = is_logarithmic() ? key.min * stable::pow(key.max / key.min, unit)
                                    : key.min + unit * (key.max - key.min);
  return unit >= 1 ? key.max : std::clamp(x, key.min, key.max);
}

void KeyScale::write(double unit, std::span<double> values) const {
  values[key.slot] = whole ? std::round(value(unit)) : value(unit);
}

double KeyScale::unit(double value) const {
  value = std::clamp(value, key.min, key.max);
  return is_logarithmic() ? stable::log(value / key.min) / stable::log(key.max / key.min)
                          : (value - key.min) / (key.max - key.min);
}

double chapter_chi_square(std::span<const Survey> surveys, std::span<const double> predicted) {
  double sum = 0;
  for (std::size_t i = 0; i < surveys.size(); ++i) {
    const double miss = surveys[i].prevalence - predicted[i];
    sum += examined_in(surveys[i]) * miss * miss / std::max(predicted[i], least);
  }
  return sum;
}

Likelihood::Likelihood(const FitProblem& problem, const std::atomic<bool>& stop)
    : scenario_(predicting_scenario(problem)),
      observations_(problem.observations),
      chi_square_(scenario_.fit->chi_square),
      base_(problem.base),
      stop_(stop),
      predictor_(scenario_, observations_, stop) {
  for (const FittedKey& key : scenario_.fit->keys) {
    scales_.push_back({key, scenario_.slots[key.slot].parameter->is_whole()});
  }
}

Position Likelihood::rounded(Position at) const {
  for (std::size_t key = 0; key < at.size(); ++key) {
    if (scales_[key].whole) at[key] = scales_[key].unit(std::round(scales_[key].value(at[key])));
  }
  return at;
}

std::vector<double> Likelihood::values(const Position& at) const {
  std::vector<double> values = base_;
  for (std::size_t i = 0; i < at.size(); ++i) scales_[i].write(at[i], values);
  return values;
}

std::vector<double> Likelihood::predict(const Position& at) {
  return predict(at, observations_.counts);
}

std::vector<double> Likelihood::predict(const Position& at, std::span<const CaseCount> counts) {
  // Interpolate within one simplex of the lattice of whole numbers. Its corners are reached by
  // rounding the keys up one by one, starting with the largest fraction.
  std::vector<double> corner = values(at);
  std::vector<std::pair<double, std::size_t>> fractions;
  for (std::size_t i = 0; i < at.size(); ++i) {
    const double value = scales_[i].value(at[i]);
    if (!scales_[i].whole || std::abs(value - std::round(value)) < 1e-6) continue;
    corner[scales_[i].key.slot] = std::floor(value);
    fractions.emplace_back(value - std::floor(value), scales_[i].key.slot);
  }
  std::ranges::sort(fractions, std::greater{});

  std::vector<double> blend(counts.size() + observations_.surveys.size());
  const auto add_corner = [&](double weight) {
    const std::vector<double> own =
        counts.empty() ? predictor_.shares(corner) : predictor_.expected_counts(corner, counts);
    for (std::size_t i = 0; i < blend.size(); ++i) blend[i] += weight * own[i];
  };
  double left = 1;
  for (const auto& [fraction, slot] : fractions) {
    add_corner(std::exchange(left, fraction) - fraction);
    ++corner[slot];
  }
  add_corner(left);
  return blend;
}

double Likelihood::deviance(const Position& at) { return deviance(at, observations_.counts); }

double Likelihood::deviance(const Position& at, std::span<const CaseCount> counts) {
  std::vector<double> predicted;
  try {
    predicted = predict(at, counts);
  } catch (const InputError&) {
    return impossible;
  }
  if (chi_square_) return chapter_chi_square(observations_.surveys, predicted);
  double sum = 0;
  const double overdispersion = counting(at).overdispersion;
  for (std::size_t i = 0; i < counts.size(); ++i)
    sum += count_deviance(counts[i].cases, predicted[i], overdispersion);
  for (std::size_t i = 0; i < observations_.surveys.size(); ++i) {
    const Survey& survey = observations_.surveys[i];
    sum += examined_in(survey) * (poisson_deviance(survey.prevalence, predicted[i]) +
                                  poisson_deviance(1 - survey.prevalence, 1 - predicted[i]));
  }
  return sum;
}

std::vector<std::vector<CaseCount>> Likelihood::outbreaks(const Position& at,
                                                          std::size_t count) const {
  Scenario stochastic = scenario_;
  stochastic.kernel = Kernel::binomial;
  stochastic.replicates = 4 * count;
  std::vector<std::vector<CaseCount>> all =
      Predictor(stochastic, observations_, stop_).outbreaks(values(at));
  std::erase_if(all, [](const std::vector<CaseCount>& counts) {
    return std::ranges::all_of(counts, [](const CaseCount& one) { return one.cases == 0; });
  });
  all.resize(std::min(all.size(), count));
  return all;
}

}  // namespace fadeout

#include "design/design.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>

#include "design/distribution.hpp"
#include "scenario/posterior.hpp"

namespace fadeout {
namespace {

constexpr std::size_t max_samples = 10'000'000;
constexpr std::size_t max_draws = 200'000'000;
constexpr std::size_t max_settings = 200'000'000;

/// Returns Saltelli's design, given the columns of A and then those of B.
Columns saltelli_design(const Columns& both, std::span<const Factor> factors) {
  Columns columns(both.size() / 2);
  for (std::size_t factor = 0; factor < factors.size(); ++factor) {
    for (const std::size_t key : factors[factor].keys) {
      const auto& [a, b] = std::tie(both[key], both[columns.size() + key]);
      columns[key].reserve(a.size() * (factors.size() + 2));
      for (std::size_t block = 0; block < a.size(); ++block) {
        for (std::size_t row = 0; row < factors.size() + 2; ++row)
          columns[key].push_back(row == 1 || row == factor + 2 ? b[block] : a[block]);
      }
    }
  }
  return columns;
}

Columns unit_design(const Scenario& scenario, std::span<const Factor> factors) {
  const Uncertainty& uncertainty = scenario.uncertainty;
  CubeRequest request{uncertainty.keys.size(), uncertainty.samples, scenario.seed};
  std::vector<std::vector<std::size_t>> together;
  for (const Factor& factor : factors) together.push_back(factor.keys);
  switch (uncertainty.sampling) {
    case Sampling::posterior:
    case Sampling::random: return random_samples(request);
    case Sampling::lhs: return latin_hypercube(request);
    case Sampling::morris: return morris_trajectories(request, together);
    default: request.dimensions *= 2; return scrambled_sobol(request);
  }
}

}  // namespace

Columns unit_samples(const Scenario& scenario) {
  const std::vector<Factor> factors = index_factors(scenario);
  Columns columns = unit_design(scenario, factors);
  if (scenario.uncertainty.sampling == Sampling::sobol) return saltelli_design(columns, factors);
  return columns;
}

Design::Design(const Scenario& scenario)
    : scenario_(scenario), points_(scenario), factors_(index_factors(scenario)) {
  const Uncertainty& uncertainty = scenario.uncertainty;
  const std::size_t keys = uncertainty.keys.size();
  if (keys == 0) return;
  samples_ = uncertainty.samples * cluster_size(scenario);
  if (samples_ > std::min(max_samples, max_draws / keys)) {
    reject({scenario.source}, "uncertainty.samples = {} makes {} rows of {} keys; the limit is {}",
           uncertainty.samples, samples_, keys, std::min(max_samples, max_draws / keys));
  }
  if (points() * samples_ > max_settings) {
    reject({scenario.source}, "{} grid points times {} samples is more than the limit, {}",
           points(), samples_, max_settings);
  }
  if (uncertainty.sampling == Sampling::table) {
    for (const UncertainKey& uncertain : uncertainty.keys) draws_.push_back(uncertain.values);
  } else {
    draw();
  }
}

void Design::draw() {
  const Uncertainty& uncertainty = scenario_.uncertainty;
  const std::size_t keys = uncertainty.keys.size();
  Columns columns = unit_design(scenario_, factors_);
  if (uncertainty.sampling == Sampling::morris) {
    for (const Factor& factor : factors_) trajectories_.push_back(columns[factor.keys[0]]);
  }
  for (std::size_t key = 0; key < uncertainty.posterior_keys; ++key)
    columns[key] = uncertainty.keys[key].values;
  for (std::size_t key = uncertainty.posterior_keys; key < keys; ++key) {
    const Slot& slot = scenario_.slots[uncertainty.keys[key].slot];
    try {
      const Distribution distribution(uncertainty.keys[key], slot);

      for (std::size_t column = key; column < columns.size(); column += keys) {
        for (double& value : columns[column]) value = distribution(value);
      }
    } catch (const InputError&) {
      throw;
    } catch (const std::exception&) {
      reject(slot.where, "{}: these arguments are too extreme to draw from", slot.key);
    }
  }
  draws_ = uncertainty.sampling == Sampling::sobol ? saltelli_design(columns, factors_)
                                                   : std::move(columns);
}

void Design::review(Remarks& remarks) const {
  const Uncertainty& uncertainty = scenario_.uncertainty;
  for (const UncertainKey& uncertain : uncertainty.keys) {
    if (uncertain.family == Family::choice) continue;
    const Slot& slot = scenario_.slots[uncertain.slot];
    const double given = scenario_.values[uncertain.slot];
    Distribution(uncertain, slot)
        .review(uncertain, slot, is_set(given) ? given : slot.parameter->fallback, remarks);
  }
  if (!draws_.empty() && uncertainty.sampling == Sampling::sobol &&
      !std::has_single_bit(uncertainty.samples)) {
    remarks.doubt("uncertainty.samples", {scenario_.source},
                  "Sobol points are best balanced at a power of two, such as {}",
                  std::bit_ceil(uncertainty.samples));
  }
}

void Design::fill(std::size_t point, std::size_t sample, std::vector<double>& values) const {
  values = scenario_.values;
  points_.apply(point, values);
  for (std::size_t key = 0; key < draws_.size(); ++key) {
    values[scenario_.uncertainty.keys[key].slot] = draws_[key][sample];
  }
  if (scenario_.uncertainty.posterior) apply_draw(scenario_, points_.row_of(point), sample, values);
  points_.switch_off(point, values);
}

std::vector<double> Design::by_sample(std::size_t point, std::size_t slot) const {
  for (std::size_t key = 0; key < draws_.size(); ++key) {
    if (scenario_.uncertainty.keys[key].slot == slot) return draws_[key];
  }
  std::vector<double> values(samples_, points_.value_or_default(point, slot));
  return values;
}

std::string Design::label(std::size_t point, std::size_t sample) const {
  std::string text = points_.label(point);
  for (std::size_t key = 0; key < draws_.size(); ++key) {
    text += fmt::format("{}{}{} = {}{}", text.empty() ? "" : ", ",
                        key == 0 ? fmt::format("sample {} (", sample) : "",
                        scenario_.slots[scenario_.uncertainty.keys[key].slot].key,
                        number_text(draws_[key][sample]), key + 1 == draws_.size() ? ")" : "");
  }
  return text;
}

}  // namespace fadeout

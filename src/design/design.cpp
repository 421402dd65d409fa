#include "design/design.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>

#include "design/distribution.hpp"

namespace fadeout {
namespace {

constexpr std::size_t max_samples = 10'000'000;
constexpr std::size_t max_draws = 200'000'000;
constexpr std::size_t max_settings = 200'000'000;

/// Returns one key's column of Saltelli's design.
std::vector<double> saltelli_column(const std::vector<double>& a, const std::vector<double>& b,
                                    std::size_t key, std::size_t keys) {
  std::vector<double> column;
  column.reserve(a.size() * (keys + 2));
  for (std::size_t block = 0; block < a.size(); ++block) {
    for (std::size_t row = 0; row < keys + 2; ++row) {
      column.push_back(row == 1 || row == key + 2 ? b[block] : a[block]);
    }
  }
  return column;
}

Columns unit_design(Sampling sampling, CubeRequest request) {
  switch (sampling) {
    case Sampling::random: return random_samples(request);
    case Sampling::lhs: return latin_hypercube(request);
    case Sampling::morris: return morris_trajectories(request);
    default: request.dimensions *= 2; return scrambled_sobol(request);
  }
}

}  // namespace

Columns unit_samples(const Scenario& scenario) {
  const Uncertainty& uncertainty = scenario.uncertainty;
  const std::size_t keys = uncertainty.keys.size();
  Columns columns = unit_design(uncertainty.sampling, {keys, uncertainty.samples, scenario.seed});
  for (std::size_t key = 0; uncertainty.sampling == Sampling::sobol && key < keys; ++key) {
    columns[key] = saltelli_column(columns[key], columns[keys + key], key, keys);
  }
  columns.resize(keys);
  return columns;
}

std::size_t cluster_size(Sampling sampling, std::size_t keys) {
  if (keys == 0) return 1;
  if (sampling == Sampling::sobol) return keys + 2;
  return sampling == Sampling::morris ? keys + 1 : 1;
}

Design::Design(const Scenario& scenario) : scenario_(scenario), points_(scenario) {
  const Uncertainty& uncertainty = scenario.uncertainty;
  const std::size_t keys = uncertainty.keys.size();
  if (keys == 0) return;
  samples_ = uncertainty.samples * cluster_size(uncertainty.sampling, keys);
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
  const bool sobol = uncertainty.sampling == Sampling::sobol;
  Columns columns = unit_design(uncertainty.sampling, {keys, uncertainty.samples, scenario_.seed});
  if (uncertainty.sampling == Sampling::morris) trajectories_ = columns;
  for (std::size_t key = 0; key < keys; ++key) {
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
    draws_.push_back(sobol ? saltelli_column(columns[key], columns[keys + key], key, keys)
                           : std::move(columns[key]));
  }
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
  points_.switch_off(point, values);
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

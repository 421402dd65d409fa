#include "stats/information.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fadeout {
namespace {

double dot_product(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

double best_in(const Benefits& benefits, std::size_t sample) {
  double best = -unbounded;
  for (const std::vector<double>& option : benefits) best = std::max(best, option[sample]);
  return best;
}

}  // namespace

std::vector<double> chances_of_being_best(const Benefits& benefits) {
  const std::size_t samples = benefits[0].size();
  std::vector<double> chances(benefits.size());
  for (std::size_t sample = 0; sample < samples; ++sample) {
    const auto is_best = [&, best = best_in(benefits, sample)](const auto& option) {
      return option[sample] == best;
    };
    const auto tied = static_cast<double>(std::ranges::count_if(benefits, is_best));
    for (std::size_t option = 0; option < benefits.size(); ++option)
      chances[option] += is_best(benefits[option]) ? 1 / tied : 0;
  }
  for (double& chance : chances) chance /= static_cast<double>(samples);
  return chances;
}

double value_of_knowing(const Benefits& benefits) {
  const std::vector<double>& chosen = *std::ranges::max_element(
      benefits, {},
      [](const auto& option) { return std::accumulate(option.begin(), option.end(), 0.0); });
  double regret = 0;
  for (std::size_t sample = 0; sample < chosen.size(); ++sample)
    regret += best_in(benefits, sample) - chosen[sample];
  return regret / static_cast<double>(chosen.size());
}

ConditionalMean::ConditionalMean(std::span<const std::vector<double>> keys) {
  const std::size_t samples = keys[0].size();
  // Each coefficient needs about ten samples.
  const std::size_t room = samples / 10;
  std::size_t pieces = 1;
  while (pieces < 12 && pieces * pieces * pieces < samples && (pieces + 1) * keys.size() <= room)
    ++pieces;
  extend(std::vector<double>(samples, 1));
  std::vector<std::vector<double>> centred;
  for (const std::vector<double>& key : keys) {
    std::vector<double> sorted = key;
    std::ranges::sort(sorted);
    for (std::size_t piece = 0; piece < pieces; ++piece) {
      std::vector<double> ramp = key;
      for (double& value : ramp) value = std::max(value - sorted[piece * samples / pieces], 0.0);
      extend(std::move(ramp));
    }
    const double mean = mean_of(key).mean();
    for (double& value : centred.emplace_back(key)) value -= mean;
  }
  if (basis_.size() + keys.size() * (keys.size() - 1) / 2 > 2 * room) return;
  for (std::size_t one = 1; one < keys.size(); ++one) {
    for (std::size_t other = 0; other < one; ++other) {
      std::vector<double> product(samples);
      std::ranges::transform(centred[one], centred[other], product.begin(), std::multiplies{});
      extend(std::move(product));
    }
  }
}

void ConditionalMean::extend(std::vector<double> function) {
  const double before = dot_product(function, function);
  for (const std::vector<double>& known : basis_) {
    const double part = dot_product(function, known);
    for (std::size_t i = 0; i < function.size(); ++i) function[i] -= part * known[i];
  }
  const double left = dot_product(function, function);
  if (!(left > 1e-14 * before)) return;
  for (double& value : function) value /= std::sqrt(left);
  basis_.push_back(std::move(function));
}

std::vector<double> ConditionalMean::of(std::span<const double> benefits) const {
  const auto samples = static_cast<double>(benefits.size());
  const auto terms = static_cast<double>(basis_.size());
  std::vector<double> fitted(benefits.size());
  for (const std::vector<double>& function : basis_) {
    const double part = dot_product(benefits, function);
    for (std::size_t i = 0; i < fitted.size(); ++i) fitted[i] += part * function[i];
  }
  double residual = 0;
  for (std::size_t i = 0; i < fitted.size(); ++i)
    residual += (benefits[i] - fitted[i]) * (benefits[i] - fitted[i]);
  // Each term but the constant picks up one sample's share of what the keys do not explain.
  remove_noise(fitted, residual / std::max(samples - terms, 1.0) * (terms - 1) / (samples - 1));
  return fitted;
}

}  // namespace fadeout

#include "analysis/ranking.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "results/catalogue.hpp"

namespace fadeout {
std::string deciding_index(Sampling sampling) {
  return index_names(sampling)[sampling == Sampling::sobol ? 1 : 0];
}

std::string index_heading(const std::string& name) {
  static const std::map<std::string, std::string> headings{
      {"prcc", "rank correlation"},
      {"sobol_first", "first-order Sobol index"},
      {"sobol_total", "total Sobol index"},
      {"morris_mu_star", "Morris's mu*"},
      {"morris_sigma", "sigma"}};
  return headings.at(name);
}

Rankings::Rankings(const StoredStudy& study)
    : study_(study),
      sampling_(study.scenario.uncertainty.sampling),
      outcomes_(study.outcome_names.size()),
      keys_(study.file.length("factor")),
      verdicts_(study.file, "index_verdict"),
      value_(study.file, deciding_index(sampling_)),
      low_(study.file, deciding_index(sampling_) + "_low"),
      high_(study.file, deciding_index(sampling_) + "_high") {}

Ranking Rankings::at(std::size_t point, std::size_t outcome) {
  const std::size_t row = point * outcomes_ + outcome;
  const std::size_t first = row * keys_;
  Ranking ranking{verdict_of(verdicts_[row]), std::vector<std::size_t>(keys_)};
  std::vector<double> influence(keys_);
  for (std::size_t key = 0; key < keys_; ++key) {
    const double index = value_[first + key];
    // A Sobol index below zero is noise, but a negative correlation is an effect.
    influence[key] = !is_set(index)                 ? -unbounded
                     : sampling_ == Sampling::sobol ? index
                                                    : std::abs(index);
    ranking.ranked += is_set(index) ? 1U : 0U;
  }
  std::iota(ranking.order.begin(), ranking.order.end(), 0);
  std::ranges::stable_sort(ranking.order, std::greater{},
                           [&](std::size_t i) { return influence[i]; });
  if (ranking.ranked > 1) {
    const double low = low_[first + ranking.order[0]];
    const double high = high_[first + ranking.order[0]];
    const double least_of_first = low < 0 && high > 0 ? 0 : std::min(std::abs(low), std::abs(high));
    ranking.is_close = std::max(influence[ranking.order[1]], 0.0) >= least_of_first;
  }
  return ranking;
}

Interval Rankings::index(std::size_t point, std::size_t outcome, std::size_t key) {
  const std::size_t at = (point * outcomes_ + outcome) * keys_ + key;
  return {value_[at], low_[at], high_[at]};
}

std::string Rankings::why_no_index(std::size_t key) {
  if (!reasons_.empty()) return reasons_[key];
  if (deciding_index(sampling_) != "prcc") return "the samples that it rests on do not vary";
  reasons_.assign(keys_, "the other keys already explain the whole order of the outcome");
  const std::vector<std::string> keys = study_.uncertain_keys();
  std::vector<std::vector<double>> draws;
  draws.reserve(keys.size());
  for (const std::string& name : keys) draws.push_back(study_.file.numbers(name));
  for (const std::vector<std::size_t>& group : linked_keys(draws)) {
    std::vector<std::string> names;
    names.reserve(group.size());
    for (const std::size_t one : group) names.push_back(keys[one]);
    for (const std::size_t one : group) {
      reasons_[one] =
          group.size() == 1
              ? keys[one] + " is the same in every sample"
              : listed(names, "and") +
                    " move together in the samples, so their effects cannot be told apart";
    }
  }
  return reasons_[key];
}

Verdict verdict_of(double code) {
  return code >= 0 && code < verdict_names.size() ? static_cast<Verdict>(code) : Verdict::undefined;
}

std::string why_no_indices(Verdict verdict) {
  switch (verdict) {
    case Verdict::all_noise: return "the samples differ by little but Monte Carlo noise";
    case Verdict::constant: return "the outcome is constant up to rounding";
    case Verdict::too_few: return "there are too few samples for so many keys";
    case Verdict::undefined: return "the deterministic kernel never fades out";
    default: return "the keys do not vary independently";
  }
}

std::string explanation(Verdict verdict) {
  switch (verdict) {
    case Verdict::sound: return "";
    case Verdict::noisy:
      return fmt::format(
          "over {:g}% of the variance is Monte Carlo noise; more replicates are needed",
          100 * max_noise);
    case Verdict::noise_unknown:
      return "one replicate cannot show the Monte Carlo noise, which inflates the indices; more "
             "replicates are needed";
    case Verdict::all_noise:
      return fmt::format(
          "no indices, because {}; if the keys should matter there, more replicates are needed",
          why_no_indices(verdict));
    default: return "no indices, because " + why_no_indices(verdict);
  }
}

}  // namespace fadeout

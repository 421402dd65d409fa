#include "methods/inference/sampler.hpp"

#include <numeric>

#include "random/stable_math.hpp"

namespace fadeout {
namespace {

/// Most proposals are fresh draws from a normal law that is a little wider than the sets. One that
/// is accepted forgets where the set was. The others are the steps of a random walk, which still
/// get along where the posterior is far from normal.
constexpr double fresh_share = 2.0 / 3;
constexpr double fresh_width = 1.15;

double squared_length(const NormalScores& scores) {
  return std::inner_product(scores.begin(), scores.end(), scores.begin(), 0.0);
}

}  // namespace

TemperedSampler::TemperedSampler(std::size_t keys, const Effort& effort, std::uint64_t seed,
                                 std::uint64_t number)
    : keys_(keys), effort_(effort), seed_(seed), number_(number) {
  for (std::size_t set = 0; set < effort.sets; ++set) {
    Stream stream = stream_of(set, Purpose::design);
    for (double& score :
         proposals_.emplace_back(Candidate{NormalScores(keys), filter_of(set)}).scores)
      score = stream.normal();
  }
}

// No sample of a study has so high a number, and a double holds it exactly.
std::uint64_t TemperedSampler::filter_of(std::size_t set) const {
  return std::uint64_t{1} << 52 | number_ << 44 | sweep_ << 20 | set;
}

Stream TemperedSampler::stream_of(std::size_t set, Purpose purpose) const {
  // A filter's own streams have the index 0.
  return {{seed_, filter_of(set)}, purpose, 1};
}

int TemperedSampler::sweeps_needed(double acceptance, double unmoved, int most) {
  const double sweeps = stable::log(unmoved) / stable::log1p(-std::clamp(acceptance, 1e-3, 0.99));
  return std::min(static_cast<int>(std::ceil(sweeps)), most);
}

void TemperedSampler::take(std::span<const FilterResult> results) {
  if (sweep_ == 0) {
    sets_ = proposals_;
    for (const FilterResult& one : results) logs_.push_back(one.log_likelihood);
  } else {
    accept_or_reject(results);
    if (++sweeps_done_ == 1) {
      sweeps_wanted_ = sweeps_needed(
          acceptance(), power_ < 1 ? effort_.unmoved : effort_.unmoved_at_end, effort_.most_sweeps);
    }
  }
  ++sweep_;
  proposals_.clear();
  if (sweep_ == 1 || sweeps_done_ >= sweeps_wanted_) {
    if (power_ == 1) return shuffle();
    begin_stage();
  }
  if (!has_failed()) propose();
}

/// Returns the step of the power at which half of the sets that have a likelihood stay effective.
double TemperedSampler::next_step() {
  const auto possible = std::ranges::count_if(logs_, [](double log) { return log > -unbounded; });
  const auto is_too_long = [&](double step) {
    weights_.assign(logs_, step);
    return weights_.effective_size() < static_cast<double>(possible) / 2;
  };
  double longest = 1 - power_;
  if (possible == 0 || stage_ == effort_.most_stages || !is_too_long(longest)) return longest;
  // The step may be any power of ten, so the bisection is of its log.
  double shortest = longest * 1e-15;
  for (int i = 0; i < 20; ++i) {
    const double middle = std::sqrt(shortest * longest);
    (is_too_long(middle) ? longest : shortest) = middle;
  }
  return shortest;
}

void TemperedSampler::begin_stage() {
  ++stage_;
  sweeps_done_ = 0;
  accepted_ = proposed_ = 0;
  const double step = next_step();
  weights_.assign(logs_, step);
  log_evidence_ += weights_.log_mean();
  if (has_failed()) return;
  power_ = step == 1 - power_ ? 1 : power_ + step;
  fit_normal();
  std::vector<std::uint32_t> parents;
  weights_.resample(stream_of(0, Purpose::resampling).uniform(), parents);
  for (std::size_t set = 0; set < sets_.size(); ++set) {
    if (parents[set] == set) continue;
    sets_[set] = sets_[parents[set]];
    logs_[set] = logs_[parents[set]];
  }
}

void TemperedSampler::fit_normal() {
  mean_.assign(keys_, 0);
  for (std::size_t set = 0; set < sets_.size(); ++set) {
    for (std::size_t i = 0; i < keys_; ++i) mean_[i] += weights_[set] * sets_[set].scores[i];
  }
  // So few sets may be left that they span no volume. A little of the earlier spread gives them
  // one.
  const double size = weights_.effective_size();
  const double kept = size < 4.0 * static_cast<double>(keys_) ? 1 / size : 1e-6;
  const auto earlier = std::exchange(root_, std::vector(keys_, std::vector<double>(keys_)));
  for (std::size_t i = 0; i < keys_; ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      double rest = i != j ? 0 : kept * (earlier.empty() ? 1 : squared_length(earlier[i]));
      for (std::size_t set = 0; set < sets_.size(); ++set) {
        const NormalScores& own = sets_[set].scores;
        rest += weights_[set] * (own[i] - mean_[i]) * (own[j] - mean_[j]);
      }
      for (std::size_t k = 0; k < j; ++k) rest -= root_[i][k] * root_[j][k];
      root_[i][j] = i == j ? std::sqrt(std::max(rest, 1e-24)) : rest / root_[j][j];
    }
  }
}

/// This is Mahalanobis's distance from the mean.
double TemperedSampler::squared_distance(const NormalScores& scores) const {
  NormalScores standard(keys_);
  for (std::size_t i = 0; i < keys_; ++i) {
    double rest = scores[i] - mean_[i];
    for (std::size_t j = 0; j < i; ++j) rest -= root_[i][j] * standard[j];
    standard[i] = rest / root_[i][i];
  }
  return squared_length(standard);
}

void TemperedSampler::propose() {
  log_ratios_.clear();
  NormalScores normals(keys_);
  for (std::size_t set = 0; set < sets_.size(); ++set) {
    const NormalScores& present = sets_[set].scores;
    Stream stream = stream_of(set, Purpose::design);
    const bool is_fresh = stream.chance(fresh_share);
    const double width = is_fresh ? fresh_width : 2.38 / std::sqrt(static_cast<double>(keys_));
    NormalScores next = is_fresh ? mean_ : present;
    for (std::size_t i = 0; i < keys_; ++i) {
      normals[i] = stream.normal();
      for (std::size_t j = 0; j <= i; ++j) next[i] += width * root_[i][j] * normals[j];
    }
    const double of_proposal =
        is_fresh ? squared_length(normals) - squared_distance(present) / (width * width) : 0;
    log_ratios_.push_back((squared_length(present) - squared_length(next) + of_proposal) / 2);
    proposals_.push_back({std::move(next), filter_of(set)});
  }
}

void TemperedSampler::accept_or_reject(std::span<const FilterResult> results) {
  for (std::size_t set = 0; set < sets_.size(); ++set) {
    const double log = results[set].log_likelihood;
    const double allowed = stream_of(set, Purpose::selection).exponential();
    ++proposed_;
    if (log_ratios_[set] + power_ * (log - logs_[set]) <= -allowed) continue;
    ++accepted_;
    sets_[set] = proposals_[set];
    logs_[set] = log;
  }
}

/// Any first part of the sets is then as good a sample as another.
void TemperedSampler::shuffle() {
  Stream stream = stream_of(0, Purpose::resampling);
  for (std::size_t left = sets_.size(); left > 1; --left)
    std::swap(sets_[left - 1], sets_[stream.below(left)]);
}

double TemperedSampler::progress() const {
  if (proposals_.empty()) return 1;
  // The power about trebles from stage to stage.
  const double stages_left = power_ > 0 ? stable::log(power_) / -stable::log(3) : 6;
  const double of_stage = 1.0 * sweeps_done_ / sweeps_wanted_;
  return (std::max(stage_ - 1, 0) + of_stage * (power_ < 1 ? 1 : 2)) / (stage_ + stages_left + 1);
}

const Candidate& TemperedSampler::central_set() const {
  return *std::ranges::min_element(
      sets_, {}, [&](const Candidate& one) { return squared_distance(one.scores); });
}

}  // namespace fadeout

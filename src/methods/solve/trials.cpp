#include "methods/solve/trials.hpp"

#include <algorithm>
#include <cmath>

namespace fadeout::solving {

void Tally::add(std::span<const Sums> sums, std::uint64_t more_replicates) {
  by_sample.resize(sums.size());
  for (std::size_t i = 0; i < sums.size(); ++i) by_sample[i] += sums[i];
  replicates += more_replicates;
}

double Tally::mean() const {
  double sum = 0;
  for (const Sums& own : by_sample) sum += own.sum;
  return sum / runs();
}

std::vector<double> Tally::sample_means() const {
  std::vector<double> means;
  means.reserve(by_sample.size());
  for (const Sums& own : by_sample) means.push_back(own.sum / static_cast<double>(replicates));
  return means;
}

double Tally::noise() const {
  if (replicates < 2) return 0;
  const auto count = static_cast<double>(replicates);
  double within = 0;
  for (const Sums& own : by_sample)
    within += std::max(own.squares - own.sum * own.sum / count, 0.0);
  return within / (runs() - static_cast<double>(by_sample.size())) / runs();
}

std::vector<std::vector<Sums>> Trials::run(std::span<const Request> requests) {
  if (requests.empty()) return {};
  std::vector<std::vector<Sums>> sums = simulate_(requests);
  for (std::size_t i = 0; i < requests.size(); ++i)
    tallies_[requests[i].value].add(sums[i], requests[i].replicates.count);
  return sums;
}

void Trials::top_up(std::span<const double> values, std::uint64_t replicates) {
  std::vector<Request> requests;
  const std::uint64_t unused = used_;
  for (const double value : values) {
    const std::uint64_t had = tallies_.contains(value) ? tallies_.at(value).replicates : 0;
    if (had >= replicates || std::ranges::count(requests, value, &Request::value) > 0) continue;
    requests.push_back({value, {question_.shares_past() ? unused : used_, replicates - had}});
    used_ = std::max(used_, requests.back().replicates.end());
  }
  run(requests);
}

void Trials::run_around(std::span<const double, 3> values, std::uint64_t replicates,
                        std::span<Tally, 3> own) {
  // The outer values give only the slope. Two replicates are the fewest that show their noise.
  const std::uint64_t outer = std::min(replicates, std::max<std::uint64_t>(replicates / 4, 2));
  // They may share their pasts, which only makes the slope surer than it is taken to be.
  const bool shares = question_.shares_past();
  const std::array<std::size_t, 3> order{0, shares ? 2U : 1U, shares ? 1U : 2U};
  std::vector<Request> requests;
  for (const std::size_t i : order) {
    const std::uint64_t more =
        std::max(i == 1 ? replicates : outer, own[i].replicates + 1) - own[i].replicates;
    const Range wanted = shares && i == 2 ? requests[0].replicates : Range{used_, more};
    used_ = requests.emplace_back(Request{values[i], wanted, futures_.count}).replicates.end();
    own[i].futures = futures_;
  }
  const std::vector<std::vector<Sums>> sums = run(requests);
  for (std::size_t k = 0; k < order.size(); ++k)
    own[order[k]].add(sums[k], requests[k].replicates.count);
}

// If the past accounts for a share s of a run's variance, k futures leave s + (1 - s) / k of it.
// The best k is that of two-stage sampling (Cochran 1977, section 10.6).
Futures Trials::choose_futures(double low, double middle, double high) {
  constexpr double usual_share = 0.1;
  constexpr double least_share = 0.03;
  constexpr std::uint64_t pilot_pasts = 32;
  const auto best_for = [&](double share) {
    const double cost_ratio = question_.past_share / (1 - question_.past_share);
    return std::clamp<double>(std::round(std::sqrt(cost_ratio * (1 - share) / share)), 1,
                              most_futures);
  };
  if (!question_.shares_past() || is_limited_by_samples(low)) return {};
  const double tried = best_for(usual_share);
  const auto variance_of = [](const Tally& tally) { return tally.noise() * tally.runs(); };
  double of_run = (variance_of(tallies_.at(low)) + variance_of(tallies_.at(high))) / 2;

  const Request request{middle,
                        {used_, std::max<std::uint64_t>(pilot_pasts / question_.samples, 2)},
                        static_cast<std::uint64_t>(tried)};
  used_ = request.replicates.end();
  Tally pilot;
  pilot.add(run({&request, 1})[0], request.replicates.count);
  if (question_.reading == Reading::yes_or_no && question_.samples == 1)
    of_run = pilot.mean() * (1 - pilot.mean());
  if (!(of_run > 0)) return {};
  const double share =
      std::clamp((variance_of(pilot) / of_run * tried - 1) / (tried - 1), least_share, 1.0);
  const double count = best_for(share);
  return futures_ = {static_cast<std::uint64_t>(count), 1 / (share + (1 - share) / count)};
}

std::uint64_t Trials::affordable(std::size_t count) const {
  return (question_.max_replicates - std::min(used_, question_.max_replicates)) / count;
}

double Trials::error_at_target(const Tally& tally) const {
  // Runs that all agree show no variance, so a share is tested with the variance that the target
  // implies.
  const double target = question_.target;
  return std::sqrt(question_.reading == Reading::yes_or_no ? target * (1 - target) / tally.runs()
                                                           : tally.noise());
}

double Trials::error_of_samples(const Tally& tally) const {
  return question_.samples > 1
             ? question_.over_samples(tally.sample_means()).half_width() / normal_975
             : 0;
}

Side Trials::side_of(double mean, double margin) const {
  const double beyond = question_.wants_more() ? mean - question_.target : question_.target - mean;
  if (beyond >= margin) return Side::meets;
  return beyond < -margin ? Side::fails : Side::unsure;
}

Side Trials::side(double value) const {
  const Tally& tally = tallies_.at(value);
  return side_of(tally.mean(), surely * error_at_target(tally));
}

Side Trials::side_beyond_samples(double value, double z) const {
  const Tally& tally = tallies_.at(value);
  return side_of(tally.mean(), z * std::fmax(error_at_target(tally), error_of_samples(tally)));
}

bool Trials::is_limited_by_samples(double value) const {
  const Tally& tally = tallies_.at(value);
  return error_of_samples(tally) > 2 * error_at_target(tally);
}

bool Trials::rises_and_falls() const {
  // There are some hundreds of pairs, so a change must be larger than a sure side needs.
  constexpr double errors = 4;
  const std::vector<TriedValue> tried = listed();
  std::vector<double> noise;
  noise.reserve(tallies_.size());
  for (const auto& [value, tally] : tallies_) noise.push_back(tally.noise());
  const auto [lowest, highest] =
      std::ranges::minmax(tried, {}, [](const TriedValue& one) { return one.outcome.value; });
  const double negligible = 1e-3 * (highest.outcome.value - lowest.outcome.value) +
                            1e-9 * std::abs(highest.outcome.value);
  bool rises = false;
  bool falls = false;
  for (std::size_t j = 0; j < tried.size(); ++j) {
    for (std::size_t i = 0; i < j; ++i) {
      const auto& [a, b] = std::tie(tried[i], tried[j]);
      const double pooled =
          (a.runs * a.outcome.value + b.runs * b.outcome.value) / (a.runs + b.runs);
      // Few runs may all miss a rare large value, so each side is given the larger variance of a
      // run.
      const double of_run = question_.reading == Reading::yes_or_no
                                ? std::max(pooled, 1 / std::min(a.runs, b.runs)) *
                                      std::max(1 - pooled, 1 / std::min(a.runs, b.runs))
                                : std::max(noise[i] * a.runs, noise[j] * b.runs);
      const double margin = errors * std::sqrt(of_run * (1 / a.runs + 1 / b.runs)) + negligible;
      rises = rises || b.outcome.value > a.outcome.value + margin;
      falls = falls || b.outcome.value < a.outcome.value - margin;
    }
  }
  return rises && falls;
}

std::vector<TriedValue> Trials::listed() const {
  std::vector<TriedValue> tried;
  for (const auto& [value, tally] : tallies_) {
    const double mean = tally.mean();
    const double half = normal_975 * std::sqrt(tally.noise());
    tried.push_back(
        {value,
         question_.reading == Reading::yes_or_no
             ? wilson(mean, tally.runs())
             : Interval{mean, question_.is_gain ? mean - half : std::max(mean - half, 0.0),
                        mean + half},
         tally.runs()});
  }
  return tried;
}

}  // namespace fadeout::solving

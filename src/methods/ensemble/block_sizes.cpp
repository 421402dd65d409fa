#include "methods/ensemble/block_sizes.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "random/binomial.hpp"

namespace fadeout {
namespace {

constexpr double second = 1e9;
constexpr double longest_block = 2 * second;

/// These keep a block's records to a few megabytes.
constexpr std::uint64_t max_block_runs = 1 << 17;
constexpr std::uint64_t max_samples = 1 << 14;
constexpr std::uint64_t max_point_days = 1 << 13;
constexpr std::uint64_t max_place_days = 1 << 19;

std::uint64_t parts_of(std::uint64_t count, std::uint64_t size) {
  return (count + size - 1) / size;
}

std::uint64_t fitting(double room, double each, std::uint64_t most) {
  return static_cast<std::uint64_t>(std::clamp(room / each, 1.0, static_cast<double>(most)));
}

std::uint64_t tallied_places(const Experiment& experiment) {
  return experiment.tallies_runs() ? experiment.scenario.places.size() : 0;
}

/// A block must cost more to run than to tally, and its tallies grow with the number of output days
/// and of places.
double shortest_block(const Experiment& experiment) {
  const std::uint64_t snapshots = experiment.outputs.days.size();
  return std::max({0.01 * second, 4e4 * static_cast<double>(snapshots),
                   500 * static_cast<double>(tallied_places(experiment) * snapshots)});
}

/// Only the points of one row of [points] can share a past. A group is as much of a row as keeps
/// its tallies small, and leaves enough blocks for many threads.
std::uint64_t points_with_one_past(const Experiment& experiment) {
  constexpr std::uint64_t least_members = 8;
  const std::uint64_t points = experiment.design.points();
  const std::uint64_t row = points / experiment.design.layout().rows();
  const std::uint64_t snapshots = experiment.outputs.days.size();
  const std::uint64_t most =
      std::min({4 * max_point_days / snapshots,
                max_place_days / (snapshots * (experiment.scenario.places.size() + 1)),
                points * experiment.max_runs_per_point() / 64, std::uint64_t{256}});
  return parts_of(row, parts_of(row, std::max(most, least_members)));
}

}  // namespace

std::uint64_t PatchCut::parts() const {
  return parts_of(whole.samples.count, samples_each) *
         parts_of(whole.replicates.count, replicates_each);
}

Patch PatchCut::part(std::uint64_t index) const {
  const std::uint64_t per_sample = parts_of(whole.replicates.count, replicates_each);
  const Range samples{whole.samples.first + index / per_sample * samples_each, samples_each};
  const Range replicates{whole.replicates.first + index % per_sample * replicates_each,
                         replicates_each};
  return {samples.within(whole.samples), replicates.within(whole.replicates)};
}

// Long blocks leave threads idle at the end, and short ones keep rank 0 busy. The square root
// balances the two losses.
BlockSizes::BlockSizes(const Experiment& experiment, std::span<const Cost> costs, double total_work,
                       double at_most)
    : experiment_(experiment),
      costs_(costs),
      target_(std::min({std::max(0.02 * std::sqrt(total_work * second), shortest_block(experiment)),
                        longest_block, at_most})),
      most_with_one_past_(experiment.shares_past() ? points_with_one_past(experiment) : 0) {}

BlockSizes BlockSizes::for_threads(const Experiment& experiment, std::span<const Cost> costs,
                                   double total_work, std::size_t threads) {
  const double per_thread = total_work / static_cast<double>(threads);
  BlockSizes sizes(experiment, costs, total_work,
                   std::max(per_thread / 8, shortest_block(experiment)));
  // With few threads, longer blocks lose little at the end, and fewer tallies have to travel.
  sizes.target_ = std::clamp(per_thread / 40, sizes.target_, longest_block);
  return sizes;
}

BlockSizes BlockSizes::as_released(const Experiment& experiment, std::span<const Cost> costs,
                                   std::uint64_t shards) {
  double total = 0;
  for (const Cost& cost : costs) total += cost.of(experiment.all_runs());
  BlockSizes sizes(experiment, costs, total,
                   shards > 1 ? total / static_cast<double>(shards) / 16 : unbounded);
  if (experiment.is_sequential() || experiment.is_splitting()) sizes.most_with_one_past_ = 0;
  return sizes;
}

bool BlockSizes::admits(const PointGroup& group, std::size_t point, double work) const {
  const std::uint64_t members = group.points.size() + 1;
  if (most_with_one_past_ > 0) {
    const Points& layout = experiment_.design.layout();
    return members <= most_with_one_past_ && layout.row_of(point) == layout.row_of(group.points[0]);
  }
  const std::uint64_t snapshots = experiment_.outputs.days.size();
  return !experiment_.is_sequential() && group.work + work <= target_ &&
         members * experiment_.max_runs_per_point() <= max_block_runs &&
         members * experiment_.design.samples() <= max_samples &&
         members * snapshots <= max_point_days &&
         members * tallied_places(experiment_) * snapshots <= max_place_days;
}

PatchCut BlockSizes::cut(std::span<const std::uint64_t> points, const Patch& patch) const {
  const std::uint64_t count = patch.replicates.count;
  if (points.size() > 1 && most_with_one_past_ == 0) return {patch, max_samples, count};

  Cost cost{};
  for (const std::uint64_t point : points)
    cost = {cost.run + costs_[point].run, cost.setup + costs_[point].setup};
  const std::uint64_t most_runs = max_block_runs / points.size();
  std::uint64_t each = fitting(target_, cost.run, most_runs);
  if (experiment_.scenario.kernel == Kernel::binomial && !experiment_.is_splitting()) {
    // In a region, the places fill lanes too.
    const std::uint64_t filling =
        std::max<std::uint64_t>(max_lanes / std::bit_ceil(experiment_.scenario.places.size()), 1);
    each = std::max(each - each % filling, fitting(longest_block, cost.run, filling));
  }
  // Every block of a sample may repeat its setup, and these setups can take longer than a run.
  if (experiment_.scenario.is_region() || calibrates_by_simulation(experiment_.scenario))
    each = std::max(each, fitting(std::min(cost.setup, longest_block), cost.run, most_runs));
  if (each < count) return {patch, 1, each};
  const std::uint64_t most_samples = std::min(most_runs / count, max_samples / points.size());
  return {patch, fitting(target_, cost.of({{0, 1}, patch.replicates}), most_samples), count};
}

}  // namespace fadeout

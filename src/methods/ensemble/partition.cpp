#include "methods/ensemble/partition.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "random/binomial.hpp"

namespace fadeout {
namespace {

constexpr double second = 1e9;
constexpr double longest_block = 2 * second;

/// These keep a block's result to a few megabytes.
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

}  // namespace

Partition::Partition(const Experiment& experiment, std::vector<Cost> costs, Shard shard)
    : experiment_(experiment),
      costs_(std::move(costs)),
      shard_{shard.index, std::max(shard.count, 1UL)} {
  for (std::size_t point = 0; point < costs_.size(); ++point) total_ += work(whole(point));
  // Long blocks leave threads idle at the end, and short ones keep rank 0 busy; the square root
  // balances the two losses. A block must also cost more to run than to tally, and its tallies grow
  // with the number of output days and of places.
  const std::uint64_t snapshots = experiment.outputs.days.size();
  const std::uint64_t places = experiment.is_splitting() ? 0 : experiment.scenario.places.size();
  target_ = std::max({0.02 * std::sqrt(total_ * second), 0.01 * second,
                      4e4 * static_cast<double>(snapshots),
                      500 * static_cast<double>(places * snapshots)});
  target_ = std::min(target_, longest_block);
  if (shard_.count > 1) target_ = std::min(target_, total_work() / 16);

  experiment.shares_past() ? group_points_with_one_past() : group_small_points();
  first_points_.push_back(costs_.size());
  first_ordinals_.push_back(0);
  for (std::size_t group = 0; group < groups(); ++group) {
    first_ordinals_.push_back(first_ordinals_.back() + parts(group, 0));
  }
}

void Partition::group_small_points() {
  const std::uint64_t snapshots = experiment_.outputs.days.size();
  const std::uint64_t places = experiment_.is_splitting() ? 0 : experiment_.scenario.places.size();
  double filled = 0;
  for (std::size_t point = 0; point < costs_.size(); ++point) {
    const std::uint64_t members = point == 0 ? 0 : point - first_points_.back() + 1;
    filled += work(whole(point));
    if (point == 0 || experiment_.is_sequential() || filled > target_ ||
        members * experiment_.max_runs_per_point() > max_block_runs ||
        members * experiment_.design.samples() > max_samples ||
        members * snapshots > max_point_days || members * places * snapshots > max_place_days) {
      first_points_.push_back(point);
      filled = work(whole(point));
    }
  }
}

// Only the points of one row of [points] can share a past. A group is as much of a row as keeps its
// tallies small, and leaves enough blocks for many threads.
void Partition::group_points_with_one_past() {
  constexpr std::uint64_t least_members = 8;
  const std::uint64_t points = costs_.size();
  const std::uint64_t row = points / experiment_.design.layout().rows();
  const std::uint64_t snapshots = experiment_.outputs.days.size();
  const std::uint64_t most =
      std::min({4 * max_point_days / snapshots,
                max_place_days / (snapshots * (experiment_.scenario.places.size() + 1)),
                points * experiment_.max_runs_per_point() / 64, std::uint64_t{256}});
  const std::uint64_t members = parts_of(row, parts_of(row, std::max(most, least_members)));
  for (std::uint64_t point = 0; point < points; ++point) {
    if (point % row % members == 0) first_points_.push_back(point);
  }
}

Block Partition::whole(std::size_t point) const {
  return {{point, 1}, {0, experiment_.design.samples()}, {0, experiment_.waves().back()}};
}

double Partition::work(const Block& block) const {
  double sum = 0;
  for (std::uint64_t point = block.points.first; point < block.points.end(); ++point) {
    sum += costs_[point].setup + costs_[point].run * static_cast<double>(block.replicates.count);
  }
  return sum * static_cast<double>(block.samples.count);
}

Partition::Cut Partition::cut(std::size_t group, std::size_t wave) const {
  const std::vector<std::uint64_t>& waves = experiment_.waves();
  const std::uint64_t first = wave == 0 ? 0 : waves[wave - 1];
  const std::uint64_t count = waves[wave] - first;
  const Range replicates{first, count};
  const std::size_t point = first_points_[group];
  const std::uint64_t members = first_points_[group + 1] - point;
  if (members > 1 && !experiment_.shares_past()) return {replicates, max_samples, count, 1};

  Cost cost{};
  for (const Cost& own : std::span(costs_).subspan(point, members))
    cost = {cost.run + own.run, cost.setup + own.setup};
  const std::uint64_t most_runs = max_block_runs / members;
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
  if (each < count) return {replicates, 1, each, parts_of(count, each)};
  const double per_sample = cost.setup + cost.run * static_cast<double>(count);
  return {replicates,
          fitting(target_, per_sample, std::min(most_runs / count, max_samples / members)), count,
          1};
}

std::uint64_t Partition::parts(std::size_t group, std::size_t wave) const {
  const Cut own = cut(group, wave);
  return parts_of(experiment_.design.samples(), own.samples_per_block) * own.blocks_per_sample;
}

Block Partition::block(const BlockId& id) const {
  const Cut own = cut(id.group, id.wave);
  const std::uint64_t sample = id.part / own.blocks_per_sample * own.samples_per_block;
  const std::uint64_t offset = id.part % own.blocks_per_sample * own.replicates_per_block;
  return {{first_points_[id.group], first_points_[id.group + 1] - first_points_[id.group]},
          {sample, std::min(own.samples_per_block, experiment_.design.samples() - sample)},
          {own.replicates.first + offset,
           std::min(own.replicates_per_block, own.replicates.count - offset)}};
}

bool Partition::is_mine(const BlockId& id) const {
  const std::uint64_t turn =
      experiment_.is_sequential() ? id.group : first_ordinals_[id.group] + id.part;
  return turn % shard_.count == shard_.index;
}

}  // namespace fadeout

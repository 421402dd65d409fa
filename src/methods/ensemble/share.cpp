#include "methods/ensemble/share.hpp"

#include "methods/ensemble/block_sizes.hpp"

namespace fadeout {
namespace {

/// The first results revision whose shards do not take turns by block.
constexpr int whole_districts_revision = 4;

/// Shards take turns at units, which `unit_of` finds for each point. Each round starts one shard
/// further on, so that the turns do not line up with an axis of the grid.
Share taking_turns(const Experiment& experiment, Shard shard,
                   std::function<std::size_t(std::size_t)> unit_of) {
  return [all = experiment.all_runs(), shard, unit_of = std::move(unit_of)](std::size_t point) {
    const std::size_t unit = unit_of(point);
    return std::vector<Patch>((unit + unit / shard.count) % shard.count == shard.index ? 1 : 0,
                              all);
  };
}

/// Each shard takes a stretch of every point's runs, which go by sample and then by replicate.
Share taking_stretches(const Experiment& experiment, Shard shard) {
  const std::uint64_t samples = experiment.design.samples();
  const std::uint64_t replicates = experiment.waves().back();
  // A sample that two shards had would be calibrated twice.
  const std::uint64_t step =
      experiment.scenario.calibrates() && samples >= shard.count ? replicates : 1;
  return [=, &layout = experiment.design.layout()](std::size_t point) {
    const std::uint64_t turn = (shard.index + layout.row_of(point)) % shard.count;
    const auto start_of = [&](std::uint64_t index) {
      return samples * replicates / step * index / shard.count * step;
    };
    std::vector<Patch> patches;
    for (std::uint64_t run = start_of(turn), end = start_of(turn + 1); run < end;
         run += patches.back().runs()) {
      const std::uint64_t first = run % replicates;
      const std::uint64_t whole_samples = first == 0 ? (end - run) / replicates : 0;
      patches.push_back({{run / replicates, std::max<std::uint64_t>(whole_samples, 1)},
                         {first, std::min(replicates - first, end - run)}});
    }
    return patches;
  };
}

Share released_share(const Experiment& experiment, Shard shard, std::span<const Cost> costs) {
  const BlockSizes sizes = BlockSizes::as_released(experiment, costs, shard.count);
  std::vector<std::vector<Patch>> patches(costs.size());
  PointGroup group;
  std::uint64_t turn = 0;
  const auto deal_out = [&] {
    const PatchCut cut = sizes.cut(group.points, experiment.all_runs());
    for (std::uint64_t part = 0; part < cut.parts(); ++part, ++turn) {
      if (turn % shard.count != shard.index) continue;
      for (const std::uint64_t point : group.points) patches[point].push_back(cut.part(part));
    }
    group = {};
  };
  for (std::size_t point = 0; point < costs.size(); ++point) {
    const double work = costs[point].of(experiment.all_runs());
    if (point > 0 && !sizes.admits(group, point, work)) deal_out();
    group.points.push_back(point);
    group.work += work;
  }
  deal_out();
  return [patches = std::move(patches)](std::size_t point) { return patches[point]; };
}

}  // namespace

Share share_of(const Experiment& experiment, Shard shard, int threads, const StopSource& stop) {
  const auto itself = [](std::size_t point) { return point; };
  if (shard.count <= 1) return taking_turns(experiment, {0, 1}, itself);
  if (experiment.scenario.revision < whole_districts_revision) {
    if (!experiment.is_sequential())
      return released_share(experiment, shard, preflight_study(experiment, threads, stop).costs);
    return [all = experiment.all_runs(), shard](std::size_t point) {
      return std::vector<Patch>(point % shard.count == shard.index ? 1 : 0, all);
    };
  }

  // Whole units share out evenly only if there are many. Fewer will do if the other way is to
  // repeat their calibration.
  const Points& layout = experiment.design.layout();
  const bool would_repeat =
      experiment.scenario.calibrates() &&
      (experiment.is_sequential() || experiment.design.samples() < 4 * shard.count);
  if (layout.rows() >= (would_repeat ? 1 : 16) * shard.count)
    return taking_turns(experiment, shard,
                        [&layout](std::size_t point) { return layout.row_of(point); });
  if (layout.rows() * layout.grid_size() >= (would_repeat ? 4 : 16) * shard.count) {
    return taking_turns(experiment, shard, [&layout](std::size_t point) {
      return layout.row_of(point) * layout.grid_size() + point % layout.grid_size();
    });
  }
  if (experiment.is_sequential() || experiment.max_runs_per_point() < shard.count)
    return taking_turns(experiment, shard, itself);
  return taking_stretches(experiment, shard);
}

std::vector<Range> samples_in(std::span<const Patch> patches) {
  std::vector<Range> ranges;
  for (const auto& [samples, replicates] : patches) {
    if (ranges.empty() || ranges.back().end() < samples.first) ranges.push_back(samples);
    ranges.back().count = std::max(ranges.back().end(), samples.end()) - ranges.back().first;
  }
  return ranges;
}

}  // namespace fadeout

// The runs of a study that one job is to do. A shard's share follows from the scenario and the
// number of shards alone, so the shards need not know of each other.
#pragma once

#include <functional>

#include "methods/ensemble/experiment.hpp"
#include "parallel/stop_source.hpp"

namespace fadeout {

/// Returns a job's patches of a point, by rising sample and replicate. With `precision`, that is
/// all its runs or none.
using Share = std::function<std::vector<Patch>(std::size_t point)>;

/// Under an earlier results revision this takes a preflight of the whole study, since other shards
/// may come from the release that went by its estimates.
Share share_of(const Experiment& experiment, Shard shard, int threads, const StopSource& stop);

/// Returns the samples that have any runs among the patches.
std::vector<Range> samples_in(std::span<const Patch> patches);

}  // namespace fadeout

// How many threads a rank should run.
#pragma once

#include <bitset>
#include <span>

namespace fadeout {

inline constexpr int max_threads = 4096;

using CoreSet = std::bitset<max_threads>;

/// Returns the cores that this process may run on.
CoreSet allowed_cores();

/// The cores that a rank has on its node.
struct CpuAllocation {
  int cores = 1;       ///< the cores that it may run on
  int share = 1;       ///< its share of those, if each is split between the ranks that may use it
  int neighbours = 1;  ///< the ranks on the node, including this one
};

/// Works out a rank's allocation. `node` lists the cores of every rank on the node, including
/// `own`.
CpuAllocation allocation_among(const CoreSet& own, std::span<const CoreSet> node);

CpuAllocation process_allocation();

/// Returns `requested` unless that is 0. Otherwise the count comes from OMP_NUM_THREADS,
/// SLURM_CPUS_PER_TASK or the allocation's share, in that order.
int thread_count(int requested, const CpuAllocation& allocation);

}  // namespace fadeout

// How many threads a rank should run.
#pragma once

#include <bitset>
#include <span>

namespace fadeout {

inline constexpr int max_threads = 4096;

using CoreSet = std::bitset<max_threads>;

/// The cores that this process may run on.
CoreSet allowed_cores();

/// A rank's place on its node.
struct CpuAllocation {
  int cores = 1;       ///< that it may run on
  int share = 1;       ///< of those, if each is split between the ranks that may use it
  int neighbours = 1;  ///< ranks on the node, with this one
};

/// `node` has the cores of every rank on the node, with this one's.
CpuAllocation allocation_among(const CoreSet& own, std::span<const CoreSet> node);

CpuAllocation process_allocation();

/// `requested` unless that is 0; else OMP_NUM_THREADS, SLURM_CPUS_PER_TASK or the seat's share.
int thread_count(int requested, const CpuAllocation& allocation);

}  // namespace fadeout

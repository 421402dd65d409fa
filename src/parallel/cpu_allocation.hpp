// How many threads a rank should run.
#pragma once

#include <bitset>
#include <span>

#include "parallel/control_groups.hpp"

namespace fadeout {

inline constexpr int max_threads = 4096;

using CoreSet = std::bitset<max_threads>;

/// What limits one process's use of the processors.
struct CpuLimits {
  CoreSet cores;  ///< the cores that it may run on
  CpuQuota quota;
};

CpuLimits own_cpu_limits();

/// The cores that a rank has on its node.
struct CpuAllocation {
  int cores = 1;       ///< the cores that it may run on
  int share = 1;       ///< its share of those, if each is split between the ranks that may use it
  int neighbours = 1;  ///< the ranks on the node, including this one
  int quota = max_threads;  ///< its share of a control group's quota, in cores

  [[nodiscard]] bool shares_cores() const { return share < cores; }
};

/// Works out a rank's allocation. `node` lists the limits of every rank on the node, including
/// `own`.
CpuAllocation allocation_among(const CpuLimits& own, std::span<const CpuLimits> node);

/// Returns the allocation of a process that does not use MPI. It leaves room for any others that
/// its launcher started on the node.
CpuAllocation process_allocation();

/// Returns `requested` unless that is 0. Otherwise the count comes from OMP_NUM_THREADS,
/// SLURM_CPUS_PER_TASK or the allocation's share, in that order. The quota caps the last two.
int thread_count(int requested, const CpuAllocation& allocation);

/// Lets the calling thread run on any of the process's cores, if OpenMP has bound it to fewer.
/// With OMP_PROC_BIND, a new thread inherits the one core of the thread that starts it.
void unbind_thread();

}  // namespace fadeout

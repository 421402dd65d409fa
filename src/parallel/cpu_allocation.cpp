#include "parallel/cpu_allocation.hpp"

#include <omp.h>
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <vector>

#include "parallel/launch.hpp"

namespace fadeout {
namespace {

/// Returns the number that an environment variable starts with, or 0.
int leading_number(const char* variable) {
  const char* text = std::getenv(variable);
  const long value = text == nullptr ? 0 : std::strtol(text, nullptr, 10);
  return static_cast<int>(std::clamp<long>(value, 0, max_threads));
}

using CoreMask = std::array<cpu_set_t, max_threads / CPU_SETSIZE>;

CoreSet allowed_cores() {
  CoreSet cores;
  // With OMP_PROC_BIND, the main thread's own mask has already shrunk to the first OpenMP place.
  for (int place = 0; place < omp_get_num_places(); ++place) {
    std::vector<int> ids(static_cast<std::size_t>(omp_get_place_num_procs(place)));
    omp_get_place_proc_ids(place, ids.data());
    for (const int id : ids) cores.set(static_cast<std::size_t>(id) % cores.size());
  }
  if (cores.any()) return cores;
  CoreMask mask{};
  if (sched_getaffinity(0, sizeof mask, mask.data()) != 0) return cores.set(0);
  for (std::size_t core = 0; core < cores.size(); ++core) {
    cores[core] = CPU_ISSET_S(core, sizeof mask, mask.data());
  }
  return cores;
}

/// Returns the threads that each of `users` processes needs to use up its part of the quota.
int quota_share(const CpuQuota& quota, std::ptrdiff_t users) {
  if (quota.cores == 0) return max_threads;
  return static_cast<int>(
      std::min<double>(std::ceil(quota.cores / static_cast<double>(users)), max_threads));
}

}  // namespace

CpuLimits own_cpu_limits() { return {allowed_cores(), find_cpu_quota()}; }

CpuAllocation allocation_among(const CpuLimits& own, std::span<const CpuLimits> node) {
  double share = 1e-9;
  for (std::size_t core = 0; core < own.cores.size(); ++core) {
    if (!own.cores[core]) continue;
    const auto users =
        std::ranges::count_if(node, [&](const CpuLimits& one) { return one.cores[core]; });
    share += 1 / static_cast<double>(users);
  }
  const auto in_group = std::ranges::count_if(
      node, [&](const CpuLimits& one) { return one.quota.group == own.quota.group; });
  return {static_cast<int>(own.cores.count()), std::max(static_cast<int>(share), 1),
          static_cast<int>(node.size()), quota_share(own.quota, in_group)};
}

CpuAllocation process_allocation() {
  const CpuLimits own = own_cpu_limits();
  const auto cores = static_cast<int>(own.cores.count());
  const int neighbours = find_launch().local_size;
  // The other processes' cores are unknown, so each takes at most an equal part of the node.
  const auto part = static_cast<int>(sysconf(_SC_NPROCESSORS_ONLN) / neighbours);
  return {cores, neighbours == 1 ? cores : std::clamp(part, 1, cores), neighbours,
          quota_share(own.quota, neighbours)};
}

int thread_count(int requested, const CpuAllocation& allocation) {
  if (requested > 0) return requested;
  if (const int count = leading_number("OMP_NUM_THREADS"); count > 0) return count;
  const int per_task = leading_number("SLURM_CPUS_PER_TASK");
  const int wanted = std::min(per_task > 0 ? per_task : allocation.share, allocation.quota);
  // mpirun can start several ranks within one of Slurm's tasks.
  const int granted = leading_number("SLURM_CPUS_ON_NODE");
  if (granted > 0) return std::clamp(granted / allocation.neighbours, 1, wanted);
  return allocation.neighbours > 1 ? std::min(wanted, allocation.share) : wanted;
}

void unbind_thread() {
  if (omp_get_num_places() == 0) return;
  const CoreSet cores = allowed_cores();
  CoreMask mask{};
  for (std::size_t core = 0; core < cores.size(); ++core) {
    if (cores[core]) CPU_SET_S(core, sizeof mask, mask.data());
  }
  sched_setaffinity(0, sizeof mask, mask.data());
}

}  // namespace fadeout

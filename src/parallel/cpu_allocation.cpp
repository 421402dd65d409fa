#include "parallel/cpu_allocation.hpp"

#include <omp.h>
#include <sched.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <vector>

namespace fadeout {
namespace {

/// Returns the number that an environment variable starts with, or 0.
int leading_number(const char* variable) {
  const char* text = std::getenv(variable);
  const long value = text == nullptr ? 0 : std::strtol(text, nullptr, 10);
  return static_cast<int>(std::clamp<long>(value, 0, max_threads));
}

}  // namespace

CoreSet allowed_cores() {
  CoreSet cores;
  // With OMP_PROC_BIND, the main thread's own mask has already shrunk to the first OpenMP place.
  for (int place = 0; place < omp_get_num_places(); ++place) {
    std::vector<int> ids(static_cast<std::size_t>(omp_get_place_num_procs(place)));
    omp_get_place_proc_ids(place, ids.data());
    for (const int id : ids) cores.set(static_cast<std::size_t>(id) % cores.size());
  }
  if (cores.any()) return cores;
  std::array<cpu_set_t, max_threads / CPU_SETSIZE> mask{};
  if (sched_getaffinity(0, sizeof mask, mask.data()) != 0) return cores.set(0);
  for (std::size_t core = 0; core < cores.size(); ++core) {
    cores[core] = CPU_ISSET_S(core, sizeof mask, mask.data());
  }
  return cores;
}

CpuAllocation allocation_among(const CoreSet& own, std::span<const CoreSet> node) {
  double share = 1e-9;
  for (std::size_t core = 0; core < own.size(); ++core) {
    if (!own[core]) continue;
    const auto users = std::ranges::count_if(node, [&](const CoreSet& one) { return one[core]; });
    share += 1 / static_cast<double>(users);
  }
  return {static_cast<int>(own.count()), std::max(static_cast<int>(share), 1),
          static_cast<int>(node.size())};
}

CpuAllocation process_allocation() {
  const CoreSet own = allowed_cores();
  return allocation_among(own, {&own, 1});
}

int thread_count(int requested, const CpuAllocation& allocation) {
  if (requested > 0) return requested;
  if (const int count = leading_number("OMP_NUM_THREADS"); count > 0) return count;
  const int per_task = leading_number("SLURM_CPUS_PER_TASK");
  const int wanted = per_task > 0 ? per_task : allocation.share;
  // mpirun can start several ranks within one of Slurm's tasks.
  const int granted = leading_number("SLURM_CPUS_ON_NODE");
  if (granted > 0) return std::clamp(granted / allocation.neighbours, 1, wanted);
  return allocation.neighbours > 1 ? std::min(wanted, allocation.share) : wanted;
}

}  // namespace fadeout

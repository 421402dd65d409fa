// The limits on processor time and memory that control groups set, as under Slurm or in a
// container.
#pragma once

#include <cstdint>
#include <filesystem>

namespace fadeout {

struct CpuQuota {
  double cores = 0;         ///< how many cores can be kept busy, or 0 if there is no limit
  std::uint64_t group = 0;  ///< identifies the control group, whose processes share the quota
};

/// Returns the tightest quota of this process's control group and of the groups above it, in
/// version 1 or 2 of cgroups. `root` is the folder that holds proc and sys.
CpuQuota find_cpu_quota(const std::filesystem::path& root = "/");

/// Does the same for memory, in bytes. It is infinite if there is no limit.
double find_memory_limit(const std::filesystem::path& root = "/");

}  // namespace fadeout

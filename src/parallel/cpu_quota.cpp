#include "parallel/cpu_quota.hpp"

#include <sys/stat.h>

#include <fstream>
#include <optional>
#include <sstream>
#include <string>

namespace fadeout {
namespace {

namespace fs = std::filesystem;

bool lists_cpu(const std::string& names) {
  return (',' + names + ',').find(",cpu,") != std::string::npos;
}

/// Returns the path of this process's group. Each line of the file is ID:CONTROLLERS:PATH, and the
/// line for version 2 names no controllers.
std::optional<fs::path> own_group(const fs::path& root, bool is_version_2) {
  std::ifstream in(root / "proc/self/cgroup");
  for (std::string id, controllers, path;
       std::getline(in, id, ':') && std::getline(in, controllers, ':') && std::getline(in, path);) {
    if (is_version_2 ? controllers.empty() : lists_cpu(controllers)) return path;
  }
  return std::nullopt;
}

/// Lowers `tightest` to the quota of the group in `folder`, if it has a smaller one.
void tighten(CpuQuota& tightest, const fs::path& folder, bool is_version_2) {
  // Without a limit, version 2 has the word "max" here and version 1 has -1.
  double time = 0;
  double period = 0;
  if (is_version_2) {
    std::ifstream(folder / "cpu.max") >> time >> period;
  } else {
    std::ifstream(folder / "cpu.cfs_quota_us") >> time;
    std::ifstream(folder / "cpu.cfs_period_us") >> period;
  }
  if (time <= 0 || period <= 0 || (tightest.cores > 0 && tightest.cores < time / period)) return;
  struct stat status {};
  stat(folder.c_str(), &status);
  tightest = {time / period, status.st_ino};
}

}  // namespace

CpuQuota find_cpu_quota(const fs::path& root) {
  CpuQuota tightest;
  std::ifstream mounts(root / "proc/self/mountinfo");
  for (std::string line; std::getline(mounts, line);) {
    const std::size_t separator = line.find(" - cgroup");
    if (separator == std::string::npos) continue;
    std::string skipped;
    std::string top_group;
    std::string mount_point;
    std::string type;
    std::string options;
    std::istringstream(line) >> skipped >> skipped >> skipped >> top_group >> mount_point;
    std::istringstream(line.substr(separator)) >> skipped >> type >> skipped >> options;
    const bool is_version_2 = type == "cgroup2";
    if (!is_version_2 && !lists_cpu(options)) continue;

    // A container sees only the groups from `top_group` down.
    const fs::path below = own_group(root, is_version_2).value_or("").lexically_relative(top_group);
    if (below.empty() || *below.begin() == "..") continue;
    fs::path folder = root / fs::path(mount_point).relative_path();
    tighten(tightest, folder, is_version_2);
    for (const fs::path& name : below) tighten(tightest, folder /= name, is_version_2);
  }
  return tightest;
}

}  // namespace fadeout

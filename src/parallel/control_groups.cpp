#include "parallel/control_groups.hpp"

#include <sys/stat.h>

#include <fstream>
#include <functional>
#include <limits>
#include <optional>
#include <sstream>
#include <string>

namespace fadeout {
namespace {

namespace fs = std::filesystem;

bool lists(const std::string& names, const std::string& controller) {
  return (',' + names + ',').find(',' + controller + ',') != std::string::npos;
}

/// Returns the path of this process's group. Each line of the file is ID:CONTROLLERS:PATH, and the
/// line for version 2 names no controllers.
std::optional<fs::path> own_group(const fs::path& root, const std::string& controller,
                                  bool is_version_2) {
  std::ifstream in(root / "proc/self/cgroup");
  for (std::string id, controllers, path;
       std::getline(in, id, ':') && std::getline(in, controllers, ':') && std::getline(in, path);) {
    if (is_version_2 ? controllers.empty() : lists(controllers, controller)) return path;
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

/// Calls visit(folder, is_version_2) for this process's group and each group above it.
void for_each_group(const fs::path& root, const std::string& controller,
                    const std::function<void(const fs::path&, bool)>& visit) {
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
    if (!is_version_2 && !lists(options, controller)) continue;

    // A container sees only the groups from `top_group` down.
    const fs::path below =
        own_group(root, controller, is_version_2).value_or("").lexically_relative(top_group);
    if (below.empty() || *below.begin() == "..") continue;
    fs::path folder = root / fs::path(mount_point).relative_path();
    visit(folder, is_version_2);
    for (const fs::path& name : below) visit(folder /= name, is_version_2);
  }
}

}  // namespace

CpuQuota find_cpu_quota(const fs::path& root) {
  CpuQuota tightest;
  for_each_group(root, "cpu", [&](const fs::path& folder, bool is_version_2) {
    tighten(tightest, folder, is_version_2);
  });
  return tightest;
}

double find_memory_limit(const fs::path& root) {
  double tightest = std::numeric_limits<double>::infinity();
  for_each_group(root, "memory", [&](const fs::path& folder, bool is_version_2) {
    double limit = 0;
    std::ifstream(folder / (is_version_2 ? "memory.max" : "memory.limit_in_bytes")) >> limit;
    if (limit > 0) tightest = std::min(tightest, limit);
  });
  return tightest;
}

}  // namespace fadeout

#include "parallel/cpu_allocation.hpp"
#include "parallel/rank_groups.hpp"
#include "support/catch.hpp"

namespace fadeout::test {
namespace {

/// Writes files of /proc and /sys under a scratch folder, and returns the quota that they give.
double quota_from(std::initializer_list<std::pair<std::string, std::string>> files) {
  const Scratch root;
  for (const auto& [name, text] : files) {
    create_directories((root / name).parent_path());
    static_cast<void>(root.file(name, text));
  }
  return find_cpu_quota(root / "").cores;
}

}  // namespace

TEST_CASE("ranks that share cores split them", "[parallel]") {
  const CpuLimits all{0xFF};
  const CpuLimits low{0x0F};
  const CpuLimits high{0xF0};
  const CpuLimits one{1};
  CHECK(allocation_among(all, std::array{all, all, all}).share == 2);
  CHECK(allocation_among(low, std::array{low, high}).share == 4);
  CHECK(allocation_among(one, std::array{one, one}).share == 1);
  CHECK(allocation_among(all, std::array{all, all}).shares_cores());
  CHECK_FALSE(allocation_among(low, std::array{low, high}).shares_cores());
}

TEST_CASE("ranks split a quota only if they are in the same control group", "[parallel]") {
  const CpuLimits first{0xFFFF, {5, 1}};
  const CpuLimits second{0xFFFF, {0.5, 2}};
  CHECK(allocation_among(first, std::array{first, first}).quota == 3);
  CHECK(allocation_among(first, std::array{first, second}).quota == 5);
  CHECK(allocation_among(second, std::array{first, second}).quota == 1);
}

TEST_CASE("the quota is the tightest on the way up from a version 2 group", "[parallel]") {
  const auto quota = [](const char* parent, const char* own) {
    return quota_from(
        {{"proc/self/mountinfo", "30 23 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n"},
         {"proc/self/cgroup", "0::/pods/job:7\n"},
         {"sys/fs/cgroup/pods/cpu.max", parent},
         {"sys/fs/cgroup/pods/job:7/cpu.max", own},
         {"sys/fs/cgroup/pods/other/cpu.max", "1000 100000\n"}});
  };
  CHECK(quota("max 100000\n", "max 100000\n") == 0);
  CHECK(quota("max 100000\n", "250000 100000\n") == 2.5);
  CHECK(quota("100000 50000\n", "400000 100000\n") == 2);
  CHECK(quota("800000 100000\n", "400000 100000\n") == 4);
  CHECK(quota("", "nonsense") == 0);
}

TEST_CASE("a container's version 1 quota is found at the top of its mount", "[parallel]") {
  const auto quota = [](const char* time) {
    return quota_from(
        {{"proc/self/mountinfo",
          "40 36 0:35 /docker/ab /sys/fs/cgroup/cpuset ro - cgroup cgroup rw,cpuset\n"
          "41 36 0:33 /docker/ab /sys/fs/cgroup/cpu,cpuacct ro - cgroup cgroup rw,cpu,cpuacct\n"},
         {"proc/self/cgroup", "3:cpuset:/\n2:cpu,cpuacct:/docker/ab\n0::/\n"},
         {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", time},
         {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n"}});
  };
  CHECK(quota("300000\n") == 3);
  CHECK(quota("-1\n") == 0);
  CHECK(quota_from({}) == 0);
}

TEST_CASE("ranks are grouped by their output", "[parallel]") {
  const RankGroups groups =
      group_ranks(std::vector<RankCommand>{{1, 10}, {2, 20}, {1, 10}, {2, 0}, {1, 30}, {3, 0}});
  CHECK(groups.leaders == std::vector{0, 1, 0, 1, 4, 5});
  CHECK_FALSE(groups.conflict);
  CHECK(group_ranks(std::vector<RankCommand>{{1, 10}, {2, 20}, {3, 20}}).conflict ==
        std::pair(1, 2));
}

}  // namespace fadeout::test

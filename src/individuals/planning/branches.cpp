#include "individuals/planning/branches.hpp"

#include <algorithm>
#include <numeric>

namespace fadeout::individuals {
namespace {

/// Sorts plans into sets that are alike up to and including `day`.
std::vector<Branch> part_on(int day, std::span<const std::size_t> members,
                            std::span<const Plan* const> plans) {
  std::vector<Branch> branches;
  for (const std::size_t member : members) {
    const auto difference = [&](const Branch& branch) {
      return first_difference(*plans[branch.plans[0]], *plans[member]);
    };
    const auto own = std::ranges::find_if(
        branches, [&](const Branch& branch) { return difference(branch) > day; });
    if (own == branches.end()) {
      branches.push_back({{member}});
    } else {
      own->end = std::min(own->end, difference(*own));
      own->plans.push_back(member);
    }
  }
  for (Branch& branch : branches) {
    if (branch.end == no_day) continue;
    branch.next = part_on(branch.end, branch.plans, plans);
    // The last needs no copy of the run. If that is the largest, few copies are held at once.
    std::ranges::stable_sort(branch.next, {}, [](const Branch& next) { return next.plans.size(); });
  }
  return branches;
}

}  // namespace

std::vector<Branch> branches_of(std::span<const Plan* const> plans) {
  std::vector<std::size_t> all(plans.size());
  std::iota(all.begin(), all.end(), 0);
  return part_on(-1, all, plans);
}

}  // namespace fadeout::individuals

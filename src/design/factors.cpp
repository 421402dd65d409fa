#include "design/factors.hpp"

#include <algorithm>

namespace fadeout {
namespace {

std::vector<Factor> factors_with(const Scenario& scenario, std::span<const KeyGroup> groups) {
  std::vector<Factor> factors;
  for (std::size_t key = 0; key < scenario.uncertainty.keys.size(); ++key) {
    const std::size_t slot = scenario.uncertainty.keys[key].slot;
    const auto group = std::ranges::find_if(
        groups, [&](const KeyGroup& one) { return std::ranges::count(one.slots, slot) > 0; });
    const std::string& name = group == groups.end() ? scenario.slots[slot].key : group->name;
    auto own = std::ranges::find(factors, name, &Factor::name);
    if (own == factors.end()) own = factors.insert(own, {name});
    own->keys.push_back(key);
  }
  return factors;
}

bool moves_groups(Sampling sampling) {
  return sampling == Sampling::sobol || sampling == Sampling::morris;
}

}  // namespace

std::vector<Factor> grouped_factors(const Scenario& scenario) {
  return factors_with(scenario, scenario.uncertainty.groups);
}

std::vector<Factor> index_factors(const Scenario& scenario) {
  return moves_groups(scenario.uncertainty.sampling) ? grouped_factors(scenario)
                                                     : factors_with(scenario, {});
}

std::size_t cluster_size(const Scenario& scenario) {
  const Uncertainty& uncertainty = scenario.uncertainty;
  if (uncertainty.keys.empty() || !moves_groups(uncertainty.sampling)) return 1;
  std::size_t factors = uncertainty.keys.size();
  for (const KeyGroup& group : uncertainty.groups) factors -= group.slots.size() - 1;
  return factors + (uncertainty.sampling == Sampling::sobol ? 2 : 1);
}

}  // namespace fadeout

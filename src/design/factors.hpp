// A factor is an uncertain key, or a group of them that counts as one.
#pragma once

#include <string>
#include <vector>

#include "scenario/scenario.hpp"

namespace fadeout {

struct Factor {
  std::string name;
  std::vector<std::size_t> keys;  ///< positions in Uncertainty::keys
};

/// Returns the groups and the keys that are in none, in the order of their first keys.
std::vector<Factor> grouped_factors(const Scenario& scenario);

/// Returns the factors that have sensitivity indices. Only the designs of Sobol and Morris can move
/// a group as one, so the others have a factor for each key.
std::vector<Factor> index_factors(const Scenario& scenario);

/// Returns how many consecutive samples depend on each other: a Sobol block, a Morris trajectory,
/// or one.
std::size_t cluster_size(const Scenario& scenario);

}  // namespace fadeout

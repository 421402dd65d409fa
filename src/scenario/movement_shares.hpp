// Checks that the numbers in a table of movement are shares of time.
#pragma once

#include <span>
#include <vector>

#include "scenario/scenario.hpp"

namespace fadeout {

struct GivenShare {
  Link link;
  std::size_t line;
};

/// Returns the links away from home, sorted. Throws InputError if the numbers cannot be shares of
/// time, and says what they look like instead. `source` is the file that gives them.
std::vector<Link> checked_links(std::vector<GivenShare> shares, const std::string& source,
                                Scenario& scenario);

}  // namespace fadeout

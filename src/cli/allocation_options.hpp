// The options that `allocate` and `report` share.
#pragma once

#include "analysis/allocation/allocation.hpp"
#include "cli/arguments.hpp"

namespace fadeout {

inline constexpr Option budget_option{"budget", "AMOUNT",
                                      "the most that all districts may cost in the window"};
inline constexpr Option aim_option{"outcome", "NAME",
                                   "what a plan aims at: dalys, deaths, cases or elimination"};
inline constexpr Option rules_option{"rules", "TABLE.csv",
                                     "strategies to forbid, and weights, by district"};

inline AllocationRequest allocation_request(const Arguments& arguments) {
  AllocationRequest request{.outcome = arguments.text("outcome").value_or(""),
                            .rules = arguments.text("rules").value_or("")};
  if (arguments.has("budget")) request.budget = arguments.number({"budget"});
  return request;
}

}  // namespace fadeout

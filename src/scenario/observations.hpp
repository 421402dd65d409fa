// Tables of what was seen in the field: parasite surveys, or the cases of an outbreak.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "scenario/scenario.hpp"

namespace fadeout {

struct Survey {
  Where where;
  int day = 0;
  std::string site;  ///< empty if the table has no sites
  std::optional<AgeGroup> age;
  double examined = unset;  ///< unset if the table gives a prevalence alone
  double prevalence = 0;
};

/// The new cases that were counted on the days after `after`, up to and including `last`.
struct CaseCount {
  int after;
  int last;
  double cases;
};

/// The contents of a table of observations. Exactly one of `surveys` and `counts` has entries.
struct Observations {
  std::vector<Survey> surveys;
  std::vector<CaseCount> counts;  ///< in order; each row counts from the row before
  std::vector<std::string> notes;
};

Observations read_observations(const std::filesystem::path& path, std::optional<Date> start,
                               DateOrder order);

}  // namespace fadeout

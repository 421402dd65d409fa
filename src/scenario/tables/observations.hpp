// Tables of what was seen in the field: parasite surveys, infant conversions, or counts of cases.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "scenario/case_class.hpp"
#include "scenario/scenario.hpp"

namespace fadeout {

/// The share of some people who were found positive.
struct Survey {
  Where where;
  int day = 0;
  std::string site;  ///< empty if the table has no sites
  std::optional<AgeGroup> age;
  double examined = unset;  ///< unset if the table gives a prevalence alone
  double prevalence = 0;
  /// If this is above 0, those examined are infants who were negative so many days earlier.
  int days_followed = 0;
  bool is_before_rounds = false;  ///< whether it was taken before any round of the same day
  std::optional<std::pair<int, int>> whole_year{};  ///< its days, if it is the mean of a year

  [[nodiscard]] int first_day() const { return whole_year ? whole_year->first : day; }
  [[nodiscard]] int last_day() const { return whole_year ? whole_year->second : day; }
};

/// The new cases that were counted on the days after `after`, up to and including `last`.
struct CaseCount {
  int after;
  int last;
  double cases;
};

/// The counts of one site, place, age group and set of classes.
struct CountSeries {
  std::string site{};
  std::string place{};
  std::optional<AgeGroup> ages{};
  CaseClasses classes{};
  std::vector<CaseCount> counts{};
  std::vector<Where> rows{};  ///< by count
};

/// Returns a name such as "local", as a table may give it.
std::string name_of(CaseClasses classes);

/// The contents of a table of observations. Exactly one of its first three lists has entries.
struct Observations {
  std::vector<Survey> surveys;
  std::vector<CaseCount> counts;    ///< in order; nothing is known of any days between them
  std::vector<CountSeries> series;  ///< These replace `counts` if the source `has_series`.
  std::vector<std::string> notes;

  [[nodiscard]] bool are_conversions() const {
    return !surveys.empty() && surveys[0].days_followed > 0;
  }
};

/// Reads the table for a scenario, whose model may or may not tell ages apart.
Observations read_observations(const ObservationSource& source, const Scenario& scenario,
                               Remarks& remarks);

}  // namespace fadeout

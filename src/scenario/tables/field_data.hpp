// Surveys and counts of cases from any number of tables, sorted into districts and places.
#pragma once

#include <functional>

#include "scenario/tables/observations.hpp"

namespace fadeout {

/// One survey or one count.
struct Observation {
  static constexpr std::int32_t everywhere = -1;

  std::int32_t after = 0;  ///< A count is of the days after this one.
  std::int32_t day = 0;
  std::int32_t place = everywhere;
  CaseClasses classes{};
  AgeGroup ages{unset, unset};
  double examined = unset;  ///< It is set in a survey.
  double found = 0;         ///< the positives, or the cases
  bool is_before_rounds = false;
  Where where{};  ///< It stays on rank 0.

  static auto fields(auto& self) {
    return std::tie(self.after, self.day, self.place, self.classes, self.ages, self.examined,
                    self.found, self.is_before_rounds);
  }

  [[nodiscard]] bool is_survey() const { return is_set(examined); }
  [[nodiscard]] bool has_ages() const { return is_set(ages.from); }
  /// Returns the day on whose evening a run is read for it.
  [[nodiscard]] int evening() const { return is_before_rounds ? day - 1 : day; }
};

/// A survey that gives a prevalence alone counts as this many people.
inline constexpr double nominal_examined = 100;

/// Returns each district's observations, by day. Without districts there is one list. What is to be
/// said of the tables goes into the scenario's remarks.
std::vector<std::vector<Observation>> read_field_data(std::span<const ObservationSource> sources,
                                                      Scenario& scenario);

}  // namespace fadeout

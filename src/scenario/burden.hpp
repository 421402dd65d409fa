// The keys of [burden], the years that it counts in, and the real people that it is for.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "scenario/scenario.hpp"

namespace fadeout {

/// The defaults are those of the R package postie.
namespace keys {
// clang-format off
inline constexpr Parameter real_people{"people",
    "real people that the simulated stand for; omitted: only themselves", "people", Kind::real, 1, 1e11};
inline constexpr Parameter discount_rate{"discount_rate",
    "yearly discount on later costs and health", "", Kind::real, 0, 1, 0};
inline constexpr Parameter value_per_case{"value_per_case",
    "what averting a case is worth, for the net benefit", "", Kind::real, 0, 1e12};
inline constexpr Parameter value_per_daly{"value_per_daly",
    "what averting a DALY is worth, for the net benefit", "", Kind::real, 0, 1e12};
inline constexpr Parameter severe_averted{"severe_averted",
    "share of severe cases that prompt treatment averts", "", Kind::real, 0, 1, 0.42};
inline constexpr Parameter baseline_treatment{"baseline_treatment",
    "treatment coverage that the model's severe cases already allow for", "", Kind::real, 0, 0.9, 0.1};
inline constexpr Parameter severe_fatality{"severe_fatality",
    "deaths for each severe case", "", Kind::real, 0, 1, 0.215};
inline constexpr Parameter severe_weight{"severe_weight",
    "disability weight of a severe case", "", Kind::real, 0, 1, 0.133};
inline constexpr Parameter child_weight{"child_weight",
    "disability weight of a clinical case under five", "", Kind::real, 0, 1, 0.051};
inline constexpr Parameter clinical_weight{"clinical_weight",
    "disability weight of any other clinical case", "", Kind::real, 0, 1, 0.006};
inline constexpr Parameter severe_days{"severe_days",
    "length of a severe case", "days", Kind::real, 0, 365, 17.50175};
inline constexpr Parameter clinical_days{"clinical_days",
    "length of a clinical case", "days", Kind::real, 0, 365, 5.01875};
// clang-format on

inline constexpr std::array burden_keys{&real_people, &discount_rate, &value_per_case};
/// Only a model with severe disease has these.
inline constexpr std::array death_keys{&value_per_daly,  &severe_averted, &baseline_treatment,
                                       &severe_fatality, &severe_weight,  &child_weight,
                                       &clinical_weight, &severe_days,    &clinical_days};
}  // namespace keys

/// The age groups of a model with clinical cases.
inline constexpr std::array burden_ages{AgeGroup{0, 5}, AgeGroup{5, 15}, AgeGroup{15, 100}};
using ByAgeGroup = std::array<double, burden_ages.size()>;

/// Everyone who dies in a group is taken to be of this age.
inline constexpr ByAgeGroup ages_at_death{2, 10, 48};

/// The first day of age of each group. The last group has no upper end.
inline constexpr std::array burden_group_starts{0, 5 * days_per_year, 15 * days_per_year};

constexpr std::size_t burden_group_of(int days_of_age) {
  return (days_of_age >= burden_group_starts[1] ? 1U : 0U) +
         (days_of_age >= burden_group_starts[2] ? 1U : 0U);
}

namespace columns {
/// A table without ages leaves the last three empty.
inline const std::vector<std::string> of_people{"year", "people", "under_5", "5_to_15", "over_15"};
inline const std::vector<std::string> of_life_table{"year", "at_2", "at_10", "at_48"};
}  // namespace columns

/// Returns the year of a day, where day 0 belongs to the year of day 1. Without dates, years have
/// 365 days and count from 1.
int burden_year_of(const Scenario& scenario, int day);

/// Returns whether the simulated people stand for others.
bool has_real_people(const Scenario& scenario);

struct RealPeople {
  double all;
  std::optional<ByAgeGroup> by_age;
};

/// Returns the people that a setting stands for in a year, or nothing if it stands for itself.
std::optional<RealPeople> real_people_in(const Scenario& scenario, Values values, int year);

/// Returns the years that someone who dies in each group would still have lived.
ByAgeGroup life_expectancy_in(const Scenario& scenario, Values values, int year);

/// Returns the keys of [burden] that are the same for the whole study.
const std::vector<std::string>& burden_settings();

}  // namespace fadeout
